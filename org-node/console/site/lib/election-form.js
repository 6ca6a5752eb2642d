// An election as the editor holds it, which is as it was typed, and the way from there to a definition and back.

import { ownZone, typeable } from "./zones.js";

/** @import { Draft, Method, Question, SecretTerms } from "./election-types.js" */

/** @typedef {{name: string, description: string}} ChoiceForm */

/**
 * @typedef {object} QuestionForm
 * @property {string} id Empty until it is saved.
 * @property {string} title
 * @property {string} description
 * @property {Method} method
 * @property {string} seats
 * @property {string} marks
 * @property {ChoiceForm[]} choices
 * @property {ChoiceForm[]} answers A motion's two choices. They are apart, so that a change of method loses nothing.
 * @property {string} threshold
 * @property {string} base
 * @property {string} quorum
 */

/**
 * @typedef {object} ElectionForm
 * @property {string} election Empty to take it from the title.
 * @property {string} title
 * @property {string} description
 * @property {string} contact
 * @property {string} language
 * @property {string} zone
 * @property {string} opens_at
 * @property {string} closes_at
 * @property {boolean} early_close
 * @property {boolean} secret
 * @property {Record<keyof SecretTerms, string>} secrecy Kept while it is not secret, so that unticking loses nothing.
 * @property {string} ties
 * @property {string} officers
 * @property {QuestionForm[]} questions
 */

export const LANGUAGES = { en: "English", fr: "French", de: "German", es: "Spanish" };

/** Keeps the addresses in letters short enough to type. */
const SHORT_NAME_LETTERS = 40;

/** @returns {ChoiceForm} */
export function blankChoice(name = "") {
  return { name, description: "" };
}

/** @returns {QuestionForm} */
export function blankQuestion() {
  return {
    id: "",
    title: "",
    description: "",
    method: "plurality",
    seats: "1",
    marks: "",
    choices: [blankChoice(), blankChoice()],
    answers: [blankChoice("Yes"), blankChoice("No")],
    threshold: "majority",
    base: "voting",
    quorum: "",
  };
}

/** @returns {ElectionForm} */
export function blankForm() {
  const spoken = navigator.language.slice(0, 2);
  return {
    election: "",
    title: "",
    description: "",
    contact: "",
    language: spoken in LANGUAGES ? spoken : "en",
    zone: ownZone(),
    opens_at: "",
    closes_at: "",
    early_close: false,
    secret: true,
    secrecy: { threshold: "", least_turnout: "", free_changes: "" },
    ties: "lot",
    officers: "",
    questions: [blankQuestion()],
  };
}

/**
 * @param {string} election
 * @param {Draft} draft
 * @returns {ElectionForm}
 */
export function formOf(election, draft) {
  const zone = draft.zone ?? "UTC";
  return {
    election,
    title: draft.title,
    description: draft.description ?? "",
    contact: draft.contact ?? "",
    language: draft.language ?? "en",
    zone,
    opens_at: draft.opens_at ? typeable(draft.opens_at, zone) : "",
    closes_at: draft.closes_at ? typeable(draft.closes_at, zone) : "",
    early_close: draft.early_close,
    secret: draft.secret,
    secrecy: {
      threshold: String(draft.secrecy?.threshold ?? ""),
      least_turnout: String(draft.secrecy?.least_turnout ?? ""),
      free_changes: String(draft.secrecy?.free_changes ?? ""),
    },
    ties: draft.ties,
    officers: "",
    questions: draft.questions.map(questionFormOf),
  };
}

/**
 * @param {Question} question
 * @returns {QuestionForm}
 */
function questionFormOf({ id, title, description, method, seats, marks, choices, motion }) {
  const rows = choices.map((choice) => ({ name: choice.name, description: choice.description ?? "" }));
  return {
    ...blankQuestion(),
    ...(method === "motion" ? { answers: rows } : { choices: rows }),
    ...(motion && { threshold: motion.threshold, base: motion.base, quorum: motion.quorum ?? "" }),
    id,
    title,
    description: description ?? "",
    method,
    seats: String(seats),
    marks: method === "motion" ? "" : String(marks ?? ""),
  };
}

/**
 * The name in an election's addresses.
 * @param {ElectionForm} form
 */
export function shortName({ election, title }) {
  const plain = title
    .toLowerCase()
    .normalize("NFD")
    .replace(/(?<=[a-z])\p{M}+|['’]/gu, "");
  const words = plain.normalize("NFC").match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return election.trim() || [...words.join("-")].slice(0, SHORT_NAME_LETTERS).join("").replace(/-$/, "");
}

/** @param {Method} method */
export function hasSeats(method) {
  return method !== "motion" && method !== "irv";
}

/**
 * The rows that are sent. A motion's are all sent, since their places say which is for and which against.
 * @param {QuestionForm} question
 */
function filledRows({ method, choices, answers }) {
  return method === "motion" ? answers : choices.filter(({ name, description }) => (name + description).trim());
}

/** @param {string} text */
function optional(text) {
  return text.trim() || undefined;
}

/** @param {QuestionForm} question */
export function questionDefinition(question) {
  const { title, description, method, seats, marks, threshold, base, quorum } = question;
  const motion = method === "motion";
  return {
    title: optional(title),
    description: optional(description),
    method,
    seats: hasSeats(method) ? Number(seats) : 1,
    marks: motion || !marks.trim() ? undefined : Number(marks),
    choices: filledRows(question).map((row) => ({ name: row.name.trim(), description: optional(row.description) })),
    motion: motion ? { threshold: threshold.trim(), base, quorum: optional(quorum) } : undefined,
  };
}

/**
 * The terms of secrecy that are filled in and apply.
 * @param {ElectionForm} form
 */
function secretTermsOf({ secret, secrecy }) {
  return Object.entries(secrecy).filter(([, text]) => secret && text.trim());
}

/**
 * What the gateway is sent.
 * @param {ElectionForm} form
 */
export function definitionOf(form) {
  const taken = new Set(form.questions.map(({ id }) => id));
  /** @type {(number: number) => string} */
  const freeId = (number) => (taken.has(`q${number}`) ? freeId(number + 1) : `q${number}`);
  const questions = form.questions.map((question, index) => {
    const id = question.id || freeId(index + 1);
    taken.add(id);
    return { id, ...questionDefinition(question) };
  });
  const officers = form.officers.split("\n").flatMap((line) => optional(line) ?? []);
  const terms = secretTermsOf(form).map(([term, text]) => [term, Number(text)]);
  return {
    election: shortName(form),
    title: form.title.trim(),
    description: optional(form.description),
    contact: optional(form.contact),
    language: form.language,
    zone: optional(form.zone),
    opens_at: optional(form.opens_at),
    closes_at: optional(form.closes_at),
    early_close: form.early_close,
    secret: form.secret,
    secrecy: terms.length > 0 ? Object.fromEntries(terms) : undefined,
    ties: form.ties,
    officers: officers.length > 0 ? officers : undefined,
    questions,
  };
}

/**
 * The form's name for a field of its definition. They differ where empty rows of choices were left out.
 * @param {ElectionForm} form
 * @param {string} field
 */
export function fieldInForm(form, field) {
  return field.replace(/^questions\[(\d+)\]\.choices\[(\d+)\]/, (whole, position, sent) => {
    const question = form.questions[Number(position)];
    const row = question && filledRows(question)[Number(sent)];
    const index = row ? question.choices.indexOf(row) : -1;
    return index < 0 ? whole : `questions[${position}].choices[${index}]`;
  });
}

/**
 * The first field that the gateway would fill in by itself, or could not name, and that must not be left so.
 * @param {ElectionForm} form
 */
export function firstGap(form) {
  if (!form.title.trim()) return { field: "title", message: "Give the election a title." };
  for (const [index, { title, method, seats, marks }] of form.questions.entries()) {
    const gap = (/** @type {string} */ part, /** @type {string} */ message) => ({
      field: `questions[${index}].${part}`,
      message,
    });
    if (!title.trim()) return gap("title", "Write the question, or the name of the post.");
    if (hasSeats(method) && !/^\s*\d{1,3}\s*$/.test(seats)) return gap("seats", "Write a number, such as 5.");
    if (method !== "motion" && !/^\s*\d{0,3}\s*$/.test(marks)) return gap("marks", "Write a number, or nothing.");
  }
  const [term] = secretTermsOf(form).find(([, text]) => !/^\s*\d{1,9}\s*$/.test(text)) ?? [];
  return term ? { field: `secrecy.${term}`, message: "Write a whole number, or nothing." } : undefined;
}
