<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>distribution</id>
  <baseDirectory>burstcast-${project.version}</baseDirectory>
  <fileSets>
    <fileSet>
      <directory>src/dist/bin</directory>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
      <lineEnding>unix</lineEnding>
    </fileSet>
    <fileSet>
      <directory>..</directory>
      <outputDirectory />
      <includes>
        <include>LICENSE</include>
        <include>README.md</include>
        <include>burstcast.reference.yml</include>
        <include>docs/**</include>
        <include>dashboards/grafana/**</include>
        <include>dashboards/prometheus/**</include>
        <include>dashboards/alertmanager/**</include>
        <include>dashboards/keda/**</include>
        <include>dashboards/helm/burstcast/*.*</include>
        <include>dashboards/helm/burstcast/templates/*</include>
      </includes>
    </fileSet>
    <!-- In the repository these two folders of the chart are links. -->
    <fileSet>
      <directory>../dashboards/prometheus/rules</directory>
      <outputDirectory>dashboards/helm/burstcast/rules</outputDirectory>
    </fileSet>
    <fileSet>
      <directory>../dashboards/grafana/dashboards</directory>
      <outputDirectory>dashboards/helm/burstcast/dashboards</outputDirectory>
    </fileSet>
  </fileSets>
  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
    </dependencySet>
  </dependencySets>
</assembly>
