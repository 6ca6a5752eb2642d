// What the gateway answers about an election's mail.

export interface Tally {
  sent: number;
  deferred: number;
  refused: number;
  unknown: number;
}

export interface Run {
  /** 0 for the invitations. */
  round: number;
  started_at: string;
  state: "sending" | "stopping" | "finished" | "stopped" | "interrupted" | "failed";
  due: number;
  done: number;
  failure: string | null;
}

export interface Trouble {
  voter: string;
  name: string | null;
  email: string;
  round: number;
  fate: "deferred" | "refused" | "unknown";
  cause: string;
}

export interface Invitations {
  sender: string | null;
  /** Why no link can be mailed now. */
  obstacle: { code: string; detail: string } | null;
  has_local_links: boolean;
  has_links: boolean;
  voters: number;
  without_email: number;
  erased: number;
  uninvited: number;
  invitations: Tally;
  reminder_round: number;
  is_reminder_finished: boolean;
  reminders: Tally;
  run: Run | null;
  troubles: Trouble[];
  letter_parts: { all: number; without_email: number };
}

export interface MailText {
  subject: string;
  plain: string;
}
