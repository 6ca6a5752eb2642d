// The page's messages, in the reader's language.

import { translator } from "../shared/language.js";
import { de } from "./words/de.js";
import { en } from "./words/en.js";
import { es } from "./words/es.js";
import { fr } from "./words/fr.js";

export const t = translator({ en, fr, de, es });
