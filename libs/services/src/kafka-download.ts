import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { cached } from './download-cache.js';
import { findOnPath, runProgram } from './programs.js';

const KAFKA_VERSION = '4.4.0';
const OLDEST_JAVA = 17;

const POM = `<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>tenantry</groupId>
  <artifactId>kafka-download</artifactId>
  <version>1</version>
  <dependencies>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka_2.13</artifactId>
      <version>${KAFKA_VERSION}</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <version>1.7.36</version>
    </dependency>
  </dependencies>
</project>
`;

export async function findJava(): Promise<string> {
  const needed = `Kafka needs Java ${OLDEST_JAVA} or later`;
  const java = findOnPath('java');
  if (!java) throw new Error(`${needed}, and there is no java on the PATH.`);
  const version = /version "(\d+)[^"]*"/.exec(await runProgram(java, ['-version']));
  if (version && Number(version[1]) < OLDEST_JAVA) {
    throw new Error(`${needed}, and ${java} is ${version[0]}.`);
  }
  return java;
}

export async function kafkaClassPath(): Promise<string> {
  const home = await cached(`kafka-${KAFKA_VERSION}`, async (folder) => {
    const maven = findOnPath('mvn');
    if (!maven) throw new Error('Downloading Kafka needs Maven, and there is no mvn on the PATH.');
    await writeFile(path.join(folder, 'pom.xml'), POM);
    const goal = ['dependency:copy-dependencies', '-DoutputDirectory=libs'];
    await runProgram(maven, ['--batch-mode', '--quiet', ...goal], folder);
  });
  return path.join(home, 'libs', '*');
}
