// What the gateway and the built-in contracts answer, as far as the console reads it.

export interface Me {
  id: string;
  role: "user" | "application";
  expires: number;
  network: string;
  idempotency_hours: number;
}

export interface Account extends Me {
  /** Empty once it no longer works. */
  token: string;
}

export interface Listing<Item, Cursor = string> {
  items: Item[];
  next: Cursor | null;
}

export interface UserDetails {
  id: string;
  token_count: number;
  tokens: { id: string; expires: number }[];
  revoked: boolean | null;
  revocable: boolean;
}

export interface UserPage extends Listing<string> {
  details: UserDetails[];
}

export interface Refusal {
  code: string;
  message: string;
}

export interface Called {
  tx: string;
  result: unknown;
  receipts: unknown[];
  warnings?: string[];
  proof: { claim: { committed?: { proposal: { clock: number } } } };
}

export interface ChainStatus {
  name: string;
  height: number;
  accepted: number;
  late: number;
  rejected: number;
  version: number;
  digest: string | null;
}

export interface OrgStatus {
  name: string;
  address: string;
  error: string | null;
  status: null | {
    epoch: number;
    forks: number;
    lane: { executed: number; pending: number; open_seals: number; silent: string[] };
    ledgers: ChainStatus[];
  };
}

export interface Status {
  network: string;
  epoch: number;
  engine: string;
  rule: unknown;
  converged: boolean;
  orgs: OrgStatus[];
}

/** As `tidied` leaves it. */
export interface JsonSchema {
  type?: string;
  anyOf?: JsonSchema[];
  additionalProperties?: JsonSchema;
  format?: string;
  description?: string;
  enum?: unknown[];
  examples?: unknown[];
  minimum?: number | bigint;
  maximum?: number | bigint;
  items?: JsonSchema;
  prefixItems?: JsonSchema[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
}

export type Media = Record<string, { schema: unknown; "x-data"?: unknown }>;

export interface Operation {
  summary?: string;
  description?: string;
  tags: string[];
  security?: unknown[];
  parameters?: {
    name: string;
    in: string;
    required?: boolean;
    description?: string;
    schema?: unknown;
    content?: Media;
  }[];
  requestBody?: { content: Media };
  responses: Record<string, { $ref?: string; description?: string; content?: Media }>;
}

export interface Route {
  method: string;
  path: string;
  operation: Operation;
}

export interface OpenApi {
  paths: Record<string, Record<string, Operation>>;
}

export interface FunctionSchema {
  name: string;
  kind: "call" | "query" | "ordered";
  description: string;
  arguments: unknown;
}

export interface Ledger {
  name: string;
  quorum: number;
  contract_version: number;
  private: boolean;
  paused: boolean;
}

export interface Contract extends Ledger {
  description: string;
  seals: boolean;
  functions: FunctionSchema[];
}

export interface Entry {
  id: string;
  kind: "transaction" | "ordered" | "nested" | "events" | "seal" | "rejected";
  verdict: "accepted" | "late" | "rejected" | "executed";
  client?: string;
  function?: string;
  arguments?: unknown;
  time?: number;
  scope?: string;
  events?: { name: string; data: unknown; to?: string }[];
  result?: unknown;
  refusal?: Refusal;
  was?: string;
  sequence?: number;
  places?: { org: string; rank: number; filled: boolean }[];
}

export interface Block {
  height: number;
  hash: string;
  previous: string;
  root: string;
  epoch: number;
  signature: string;
  size: number;
  rejected: number;
  entries: Entry[];
}

export interface Blocks extends Listing<Block, number> {
  archived: boolean;
  org: string;
  height: number;
}

export interface Match {
  height: number;
  hash: string;
  entry: Entry | null;
}

export interface SearchPage extends Listing<Match> {
  archived: boolean;
  searched: { lowest: number; highest: number } | null;
}

export interface Transaction {
  status: "committed" | "executed" | "refused" | "late" | "pending";
  result?: unknown;
  refusal?: Refusal;
  block: { org: string; height: number } | null;
  entry: Entry | null;
}

export interface Fork {
  org: string;
  ledger: string;
  height: number;
  reported_by: string[];
  headers: { header: { previous: string; root: string; entries: number }; signature: string }[];
}

/** Polls, or auctions. */
export interface Kind {
  ledger: string;
  /** Where the console shows it. */
  section: string;
  noun: "poll" | "auction";
  /** The argument that names one. */
  argument: "election" | "auction";
  entries: "ballots" | "bids";
}

/** What polls and auctions have in common. */
export interface Contest {
  creator: string;
  closes_at: string | null;
  status: "open" | "closing" | "final";
}

export interface Poll extends Contest {
  election: string;
  choices: string[];
  roll_size: number | null;
  voters: number;
}

export interface Tally {
  counts: Record<string, number>;
  spoiled: number;
  final: boolean;
}

export interface Ballot {
  choice: string | null;
  spoiled: boolean;
}

export interface Lot extends Contest {
  auction: string;
  reserve: string | null;
  amount: string;
  bidders: number;
}

export interface Highest {
  amount: string;
  bidders: string[];
  final: boolean;
  winner?: string;
}

export interface Standing {
  bidder: string;
  amount: string;
}
