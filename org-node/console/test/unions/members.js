// The four unions' members, their spreadsheet, and how they vote.

import { strToU8, zipSync } from "fflate";

const UNIONS = ["Dockers", "Drivers", "Nurses", "Teachers"];
const FIRST_NAMES = ["Amélie", "Jörg", "Nuria", "Siobhán", "Tom", "Wei", "Zoë"];
const LAST_NAMES = ["Dubois", "García", "Müller", "O'Brien", "Okafor"];

export const PRESIDENTS = ["Ann Okafor", "Bruno Weiß", "Chloé Martin"];
export const BOARD = ["Dara", "Emil", "Farah", "Goran", "Hana", "Iñigo", "Jules", "Kofi"];
const [ANN, BRUNO, CHLOE] = PRESIDENTS;

/** The console names questions by their place: the president, the board and the rule change. */
const BLOCS = [
  { share: 8, answers: { q1: [ANN], q2: ["Dara", "Emil", "Farah"], q3: ["Yes"] } },
  { share: 7, answers: { q1: [BRUNO, CHLOE], q2: ["Goran", "Hana", "Iñigo"], q3: ["Yes"] } },
  { share: 5, answers: { q1: [CHLOE, BRUNO], q2: ["Kofi", "Jules"], q3: ["No"] } },
];
const CYCLE = BLOCS.flatMap(({ share, answers }) => Array(share).fill(answers));

export const TITLES = { q1: "President", q2: "Board", q3: "Rule change" };

/** Ann leads, but Chloé's votes elect Bruno. For the board the blocs have two quotas, two, and one. */
export const WINNERS = { President: [BRUNO], Board: ["Dara", "Emil", "Goran", "Hana", "Kofi"] };

/** Members vote as their blocs do. The first three are of different ones. */
export function members(count) {
  return Array.from({ length: count }, (_, index) => ({
    name: `${FIRST_NAMES[index % FIRST_NAMES.length]} ${LAST_NAMES[index % LAST_NAMES.length]}`,
    email: `member${index}@example.org`,
    union: UNIONS[index % UNIONS.length],
    answers: CYCLE[(index * 9) % CYCLE.length],
  }));
}

/** An xlsx file with a title above its header. A second union lists the first member again, in capitals. */
export function spreadsheet(people) {
  const [first] = people;
  const again = { name: first.name.toUpperCase(), email: ` ${first.email.toUpperCase()}`, union: UNIONS[1] };
  const rows = [...people, again].map(({ name, email, union }) => [name, union, email]);
  return workbook([["Members of the four unions"], ["Name", "Union", "E-mail"], ...rows]);
}

function workbook(rows) {
  const schemas = "http://schemas.openxmlformats.org";
  const main = `${schemas}/spreadsheetml/2006/main`;
  const related = `${schemas}/officeDocument/2006/relationships`;
  const type = "application/vnd.openxmlformats-";
  const relation = (kind, target) =>
    `<Relationships xmlns="${schemas}/package/2006/relationships">
      <Relationship Id="rId1" Type="${related}/${kind}" Target="${target}"/>
    </Relationships>`;
  const cell = (text) => `<c t="inlineStr"><is><t xml:space="preserve">${text}</t></is></c>`;
  const data = rows.map((row, index) => `<row r="${index + 1}">${row.map(cell).join("")}</row>`);
  const files = {
    "[Content_Types].xml": `<Types xmlns="${schemas}/package/2006/content-types">
      <Default Extension="rels" ContentType="${type}package.relationships+xml"/>
      <Override PartName="/xl/workbook.xml" ContentType="${type}officedocument.spreadsheetml.sheet.main+xml"/>
      <Override PartName="/xl/worksheets/sheet1.xml" ContentType="${type}officedocument.spreadsheetml.worksheet+xml"/>
    </Types>`,
    "_rels/.rels": relation("officeDocument", "xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels": relation("worksheet", "worksheets/sheet1.xml"),
    "xl/workbook.xml": `<workbook xmlns="${main}" xmlns:r="${related}">
      <sheets><sheet name="Members" sheetId="1" r:id="rId1"/></sheets>
    </workbook>`,
    "xl/worksheets/sheet1.xml": `<worksheet xmlns="${main}"><sheetData>${data.join("")}</sheetData></worksheet>`,
  };
  return zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));
}
