// Bidding in the market.

export { type Bid, bid } from "./market/bid.ts";
export { type Sealing, sealBid } from "./market/sealing.ts";
