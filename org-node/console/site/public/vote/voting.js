// One voter's visit: reading how things stand, and casting. Only the voter's press of a button sends a ballot.

import { OrderlessError, Voter, warmUp } from "../../generated/elections.js";
import { answersById, blankAnswers, isReviewing, marking, reviewing } from "./ballot.js";
import { showEntrance } from "./entrance.js";
import { button, codeOf, notice, showFailure, subjectOf } from "./parts.js";
import { painted } from "./screen.js";
import { showSecretReview } from "./sealing.js";
import { needsOf, showSignIn } from "./sign-in.js";
import { gist, mayMark, refusalNotice, standingView } from "./standing.js";
import { forgetCode, fragment, progressOf, tabStorage } from "./tab.js";
import { t } from "./words.js";

/** @typedef {import("../../generated/elections.js").ElectionTerms} ElectionTerms */
/** @typedef {import("./tab.js").Ballot} Ballot */
/** @typedef {import("./standing.js").Situation} Situation */

export class Voting {
  #screen;
  #election;
  #code;
  #voter;
  #progress;
  #save;
  /** @type {Pick<Situation, "overview" | "standing"> | undefined} */
  #known;
  /** @type {string | undefined} The code of the last failure to cast. */
  #failure;
  /** @type {import("./sign-in.js").Needs | undefined} Only while the code is not one of the roll. */
  #needs;
  #isSending = false;
  /** The gist of what is on the screen. */
  #shown = "";
  /** Counts readings, so that a slow one cannot overwrite a later one. */
  #readings = 0;

  /**
   * @param {import("./screen.js").Screen} screen
   * @param {import("../../generated/elections.js").Election} election
   * @param {string} code
   */
  constructor(screen, election, code) {
    this.#screen = screen;
    this.#election = election;
    this.#code = code;
    // Both steps of a ballot that is not secret warn of it.
    this.#voter = new Voter(election, code, { clockStorage: tabStorage, allowNotSecret: true });
    const { progress, save } = progressOf(this.#voter.key);
    this.#progress = progress;
    this.#save = save;
    screen.onStep = () => {
      if (this.#isSending) return;
      this.#failure = undefined;
      this.#show();
    };
  }

  /**
   * @param {string} [signInFailure] The code of what went wrong, if the voter has just tried to sign in.
   * @returns {Promise<void>}
   */
  async start(signInFailure) {
    try {
      await this.#read();
    } catch (error) {
      return showFailure(this.#screen, error, () => this.start(signInFailure));
    }
    this.#show(signInFailure);
  }

  async #read() {
    this.#readings += 1;
    const reading = this.#readings;
    const overview = await this.#election.overview();
    if (overview.terms) this.#holdTo(overview.terms);
    const standing = await this.#voter.standing(overview.terms);
    const needs = standing.status === "unknown" ? await needsOf(this.#election, this.#code) : undefined;
    if (reading !== this.#readings) return;
    this.#needs = needs;
    this.#known = { overview, standing: needs?.replaced ? { ...standing, status: "reissued" } : standing };
    this.#screen.about(subjectOf(overview));
  }

  /**
   * Terms never change. Answers that were marked as secret must not be sent under others after a reload.
   * @param {ElectionTerms} terms
   */
  #holdTo({ fingerprint }) {
    this.#progress.fingerprint ??= fingerprint;
    if (this.#progress.fingerprint !== fingerprint) throw new OrderlessError("bad_terms", "the terms have changed");
  }

  /** Shows news, if there is any and it can be had. */
  async #refresh() {
    await this.#read().catch(codeOf);
    const situation = this.#situation();
    if (situation && !this.#isSending && gist(situation) !== this.#shown) this.#show();
  }

  /** @returns {Situation | undefined} */
  #situation() {
    return (
      this.#known && { ...this.#known, election: this.#election, progress: this.#progress, failure: this.#failure }
    );
  }

  /** @param {string} [signInFailure] */
  #show(signInFailure) {
    const situation = this.#situation();
    if (!situation) return;
    this.#shown = gist(situation);
    const { overview, standing } = situation;
    const { terms } = overview;
    if (standing.status === "unknown" && this.#needs?.sign_in) {
      showSignIn(this.#screen, { election: this.#election, overview, provider: this.#needs.provider }, signInFailure);
    } else if (standing.status === "unknown") {
      showEntrance(this.#screen, this.#election, "unknownLink");
    } else if (terms && mayMark(situation)) {
      this.#showBallot(situation, terms);
    } else {
      const actions = { change: () => this.#change(true), resend: () => this.#send(), leave: () => this.#leave() };
      const isOver = ["final", "cancelled"].includes(overview.stage) && standing.fate !== "cast";
      const refresh = isOver ? undefined : () => this.#refresh();
      this.#screen.show(() => ({ body: standingView(situation, actions), refresh }));
    }
  }

  /**
   * @param {Situation} situation
   * @param {ElectionTerms} terms
   */
  #showBallot({ overview, standing, progress, failure }, terms) {
    const { draft, trustees } = terms;
    progress.answers ??= blankAnswers(draft.questions);
    const { answers, isChanging } = progress;
    const paper = {
      draft,
      trustees,
      answers,
      closesAt: overview.closes_at,
      weight: standing.weight,
      isPrivate: overview.private,
    };
    const explain = (/** @type {string} */ code) => refusalNotice(code, isChanging);
    if (!isReviewing(answers)) {
      this.#screen.show(() => ({
        body: [
          failure && explain(failure),
          isChanging && notice("plain", t("changing"), t("changingText")),
          marking(paper, { onChange: this.#save, onReview: () => this.#show() }),
          isChanging && button(t("keepBallot"), () => this.#change(false)),
        ],
      }));
      painted().then(() => warmUp(terms));
    } else if (draft.secret) {
      const onCast = (/** @type {Ballot} */ ballot) => this.#send(async () => ballot);
      showSecretReview(this.#screen, { voter: this.#voter, terms, paper, failure, explain, onCast });
    } else {
      const onCast = () => this.#send(() => this.#voter.prepare(terms, answersById(paper)));
      this.#screen.show(() => ({ body: reviewing(paper, { problem: failure && explain(failure), onCast }) }));
    }
  }

  /** @param {boolean} isChanging */
  #change(isChanging) {
    const changedFrom = this.#known?.standing.latest?.tracker;
    Object.assign(this.#progress, { isChanging, changedFrom, answers: null });
    this.#failure = undefined;
    this.#save();
    history.replaceState(null, "");
    this.#show();
  }

  /** @param {() => Promise<Ballot>} [sign] Without it, the pending ballot is sent again. */
  async #send(sign) {
    if (this.#isSending) return;
    this.#isSending = true;
    this.#readings += 1;
    this.#failure = undefined;
    this.#screen.show(() => ({ body: notice("plain", t("sending"), t("sendingText")) }));
    try {
      const pending = sign ? { ballot: await sign(), unanswered: 0 } : this.#progress.pending;
      if (pending) await this.#cast(pending);
    } catch (error) {
      this.#failure = codeOf(error);
    }
    this.#isSending = false;
    if (!this.#screen.isCurrent) return;
    if (!this.#failure) history.replaceState(null, "");
    this.#show();
    // A refusal has a cause that the standing tells better, and another device may have voted meanwhile.
    await this.#refresh();
  }

  /**
   * The ballot is stored first, so that a reload during the request finds it in doubt, and not as never sent. The
   * answers leave storage then, and come back only if it is known not to have been cast.
   * @param {NonNullable<import("./tab.js").Progress["pending"]>} pending
   */
  async #cast(pending) {
    const progress = this.#progress;
    const earlier = { pending: progress.pending, answers: progress.answers };
    pending.unanswered += 1;
    Object.assign(progress, { pending, answers: null });
    this.#save();
    try {
      await this.#voter.cast(pending.ballot);
      const { clock, tracker } = pending.ballot;
      // A request of an earlier visit may end after the voter has come back and moved on.
      if (progress.pending !== pending) return;
      Object.assign(progress, { confirmed: { clock, tracker }, pending: null, isChanging: false });
    } catch (error) {
      if (codeOf(error) !== "outcome_unknown") pending.unanswered -= 1;
      if (progress.pending === pending && pending.unanswered === 0) Object.assign(progress, earlier);
      else if (progress.pending === pending) progress.isChanging = false;
      throw error;
    } finally {
      this.#save();
    }
  }

  #leave() {
    forgetCode();
    location.replace(fragment(this.#election.name));
  }
}
