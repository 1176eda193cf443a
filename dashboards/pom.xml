<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.burstcast</groupId>
    <artifactId>burstcast</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>burstcast-dashboards</artifactId>
  <description>Grafana dashboards, Prometheus rules, Alertmanager configuration and the Helm chart, with their tests</description>

  <properties>
    <!-- Up to three classes only wait for the shared stack. -->
    <integration.classes>5</integration.classes>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.burstcast</groupId>
      <artifactId>burstcast-cli</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.seleniumhq.selenium</groupId>
      <artifactId>selenium-chrome-driver</artifactId>
      <version>4.53.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.marcnuri.helm-java</groupId>
      <artifactId>helm-java</artifactId>
      <version>0.0.15</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <profile>
      <id>long</id>
      <properties>
        <integration.classes>1</integration.classes>
      </properties>
    </profile>
  </profiles>
</project>
