export { textSha256 } from "../../../clients/js/src/crypto.ts";
export { parseJson, stringifyJson } from "../../../clients/js/src/json.ts";
export { Network, type Proven, verifyProof } from "../../../clients/js/src/verify.ts";
