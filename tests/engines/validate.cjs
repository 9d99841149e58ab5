// Prints what Khronos' validator says of a file.
const bytes = new Uint8Array(require("fs").readFileSync(process.argv[2]));
require("gltf-validator").validateBytes(bytes).then(({ issues }) => console.log(JSON.stringify(issues)));
