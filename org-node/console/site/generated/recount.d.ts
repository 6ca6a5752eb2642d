export { type CertifiedResult, type Part, recount, type Verdict } from "../../../clients/js/src/recount/index.ts";
