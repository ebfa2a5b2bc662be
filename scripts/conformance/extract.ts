// Finds the XDR in the text of an RFC or a draft.

/** RFC 8276 gives its additions to other documents' enumerations and unions inside comments. */
const ADDITION = /\/\* Following lines are to be added to (?:enum )?(\w+) \*\/\s*\/\*\n([\s\S]*?)\n\s*\*\//g;

function uncommentAddition(_: string, name: string, lines: string): string {
  return /\bcase\b/.test(lines) ? `union ${name} switch (nfs_opnum4 op) {${lines}};` : `enum ${name} {${lines}};`;
}

/** The lines that begin with `///`, which is how the NFSv4 documents mark their code. */
export function markedXdr(document: string): string {
  const lines = document.split('\n').flatMap((line) => /^\s*\/\/\/(.*)/.exec(line)?.[1] ?? []);
  return lines.join('\n').replace(ADDITION, uncommentAddition);
}

const PAGE_BREAK = /^\S.*\[Page \d+\]\s+RFC \d+ .*$/gm;
const DEFINITION =
  /^ +(?:const \w+ *=.*?;|typedef .*?;|(?:enum|struct|union) \w+\s*(?:switch\s*\(.*\)\s*)?\{[^}]*\};|program \w+ \{[^}]*\}[^}]*\}.*?;)/gm;

/** Whatever looks like a definition, for an older RFC whose code stands unmarked in its prose. */
export function unmarkedXdr(document: string): string {
  return (document.replace(PAGE_BREAK, '').match(DEFINITION) ?? []).join('\n');
}
