<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.cachette</groupId>
    <artifactId>cachette-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>cachette-testkit</artifactId>
  <description>Contracts for backends, storages, key sources and ciphers, and fakes for testing apps.</description>

  <dependencies>
    <dependency>
      <groupId>dev.cachette</groupId>
      <artifactId>cachette-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>compile</scope>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <scope>compile</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-launcher</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
