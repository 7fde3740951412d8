// Writes the page's copies of its libraries, each under the licences of all that is in it: `npm run vendor`.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";

for (const library of ["codemirror.js", "idb.js"]) {
  const { outputFiles, metafile } = buildSync({
    entryPoints: [library],
    bundle: true,
    minify: true,
    format: "esm",
    metafile: true,
    write: false,
  });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(
    ([, it]) => it.bytesInOutput > 0,
  );
  const packages = inputs.flatMap(
    ([path]) => /^node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? [],
  );
  const notices = [...new Set(packages)].sort().map((name) => {
    const read = (/** @type {string} */ file) =>
      readFileSync(`node_modules/${name}/${file}`, "utf8");
    return `${name} ${JSON.parse(read("package.json")).version}\n\n${read("LICENSE").trim()}`;
  });
  const heading = `/* Made by tests/browser/vendor.js from these packages.\n\n${notices.join("\n\n")}\n*/\n`;
  const [path, text] = [
    `../../runtime/studio/page/vendor/${library}`,
    heading + outputFiles[0].text,
  ];
  // Cargo would build the studio again for a file that was only touched.
  if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileSync(path, text);
}
