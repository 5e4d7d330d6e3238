import { readFileSync } from "node:fs";
import protobuf from "protobufjs";
import { expect, test } from "vitest";

const withoutProtoName = (key, value) => (key === "protoName" ? undefined : value);

// After a change to proto/, `npm run generate` rewrites the file.
test("the codec's descriptor is proto/crumbnet.proto", async () => {
  const { root } = protobuf.parse(readFileSync("proto/crumbnet.proto", "utf8"));
  const source = [
    "// Generated from proto/crumbnet.proto by `npm run generate`. Do not edit.",
    'import type { INamespace } from "protobufjs/light.js";',
    "",
    `export const descriptor: INamespace = ${JSON.stringify(root.toJSON(), withoutProtoName, 2)};`,
    "",
  ].join("\n");
  await expect(source).toMatchFileSnapshot("../../src/packet/descriptor.generated.ts");
});
