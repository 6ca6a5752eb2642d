export { Network, type Proven, verifyProof } from "../../../../js/src/verify.ts";
