export { thresholds } from "../../../clients/js/src/config.ts";
export { type Sealing, sealBid } from "../../../clients/js/src/market/sealing.ts";
export { Network } from "../../../clients/js/src/network.ts";
