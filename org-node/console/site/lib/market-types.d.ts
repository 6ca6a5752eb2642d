// What the market answers, as far as the console reads it.

export interface Outcome {
  ending: "sold" | "bought" | "no_bids" | "reserve_not_met" | "cancelled" | "void";
  winner: string | null;
  price: string | null;
  tie: boolean;
  reason: string | null;
  time: string;
  /** The scope whose result certificate proves it. */
  certificate: string;
}

export interface Lot {
  lot: string;
  title: string;
  description: string | null;
  picture: string | null;
  currency: string | null;
  sale: string | null;
  seller: string;
  kind: "english" | "sealed-first" | "sealed-second";
  start: string;
  steps: [from: string, step: string][] | null;
  buy_now: string | null;
  reserve: string | null;
  reserve_status: "none" | "not_met" | "met" | "unknown";
  opens_at: string | null;
  closes_at: string;
  closed_at: string | null;
  soft_close_seconds: number | null;
  early_close: boolean;
  settle: boolean;
  stage: "keying" | "scheduled" | "open" | "last_call" | "closing" | "final";
  price: string | null;
  least_bid: string | null;
  leader: string | null;
  bids: number;
  strikes: number;
  final: boolean;
  archived: boolean;
  outcome: Outcome | null;
  settlement: "pending" | "done" | "unpaid" | null;
  /** The organisation's clock. It is taken out on arrival, so that an unchanged lot is not drawn again. */
  now?: string;
}

export interface Standing {
  lot: Lot;
  position:
    | "no_bid"
    | "leading"
    | "tied_first"
    | "tied_later"
    | "outbid"
    | "struck"
    | "sealed"
    | "won"
    | "lost_tie"
    | "lost"
    | "void";
  max: string | null;
  locked: string;
}

export interface Line {
  kind: "bid" | "late_bid" | "strike";
  time: string;
  bidder: string;
  price: string | null;
  leader: string | null;
  struck: boolean;
  reason: string | null;
  max: string | null;
  tx: string | null;
}

/** All that a lot's page shows. */
export interface LotState extends Standing {
  history: Line[];
  /** What the user has free in the bank, if the lot settles and the bank answers. */
  balance: string | undefined;
}

/** Which ledgers every member can read. */
export interface Openness {
  isMarketOpen: boolean;
  isBankOpen: boolean;
}

/** How the gateway has read a sale's file, and what became of its lots. */
export interface SaleReport {
  unit: string;
  sheets: string[];
  sheet: string | null;
  columns: { number: number; header: string; example: string; fields: string[] }[];
  rows: number;
  new: number;
  already_listed: number;
  listed: number;
  faults: { line: number | null; field: string | null; message: string }[];
  notices: string[];
  lots: { line: number; already_listed: boolean; listing: SaleListing }[];
}

export interface SaleListing extends Pick<Lot, "lot" | "currency" | "sale" | "start" | "reserve" | "buy_now"> {
  title: string | null;
  closes_at: string | null;
}
