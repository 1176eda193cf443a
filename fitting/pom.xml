<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.burstcast</groupId>
    <artifactId>burstcast</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>burstcast-fitting</artifactId>
  <description>From a summary to a model and a prediction; burstiness change detection</description>

  <properties>
    <!-- These tests simulate for long enough to need the optimising compiler. -->
    <test.options>-XX:+UseParallelGC</test.options>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.burstcast</groupId>
      <artifactId>burstcast-model</artifactId>
    </dependency>
    <dependency>
      <groupId>io.burstcast</groupId>
      <artifactId>burstcast-ingest</artifactId>
    </dependency>
    <dependency>
      <groupId>io.burstcast</groupId>
      <artifactId>burstcast-analytics</artifactId>
    </dependency>
  </dependencies>
</project>
