// Validates the manifests in the JSON files that are named as arguments, against the schemas of Kubernetes, the
// Prometheus Operator and KEDA. Each file holds a list of manifests.
import { readFileSync } from "node:fs";

const PACKAGES = {
  "monitoring.coreos.com": "@kubernetes-models/prometheus-operator",
  "keda.sh": "@kubernetes-models/keda",
};

for (const file of process.argv.slice(2)) {
  for (const manifest of JSON.parse(readFileSync(file, "utf8"))) {
    const { apiVersion, kind } = manifest;
    const models = await import(`${PACKAGES[apiVersion.split("/")[0]] ?? "kubernetes-models"}/${apiVersion}/${kind}`);
    try {
      new models[kind](manifest).validate();
      console.log(`ok ${kind}`);
    } catch (fault) {
      console.log(`FAULT ${kind}: ${fault.message}`);
      process.exitCode = 1;
    }
  }
}
