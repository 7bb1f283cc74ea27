<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.cachette</groupId>
    <artifactId>cachette-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>cachette-core-checks</artifactId>
  <description>The tests of core that need the test kit, in packages that mirror it. Not published.</description>

  <properties>
    <unpublished>true</unpublished>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.cachette</groupId>
      <artifactId>cachette-core</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.cachette</groupId>
      <artifactId>cachette-testkit</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <!-- Only to watch plaintext being wiped. -->
    <dependency>
      <groupId>org.mockito</groupId>
      <artifactId>mockito-core</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.google.crypto.tink</groupId>
      <artifactId>tink</artifactId>
      <version>1.24.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Mutates core, whose tests are mostly this module's. See docs/testing.md. -->
    <profile>
      <id>mutation-core</id>
      <build>
        <plugins>
          <plugin>
            <groupId>org.pitest</groupId>
            <artifactId>pitest-maven</artifactId>
            <executions>
              <execution>
                <phase>test-compile</phase>
                <goals>
                  <goal>mutationCoverage</goal>
                </goals>
              </execution>
            </executions>
            <configuration>
              <crossModule>true</crossModule>
              <targetClasses>dev.cachette.*</targetClasses>
              <excludedClasses>dev.cachette.crypto.*,dev.cachette.error.*,dev.cachette.testkit.*</excludedClasses>
              <additionalClasspathElements>${project.basedir}/../../core/target/test-classes</additionalClasspathElements>
              <targetTests>dev.cachette.*Test</targetTests>
              <!-- A test that waits in vain then fails, which is quicker than a timeout. -->
              <jvmArgs combine.children="append">
                <arg>-Dcachette.patience=4</arg>
              </jvmArgs>
              <threads>6</threads>
              <timeoutConstant>10000</timeoutConstant>
              <mutationThreshold>80</mutationThreshold>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
