export { Network, type Proven, verifyProof } from "../../../clients/js/src/verify.ts";
