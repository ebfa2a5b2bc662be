import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { root } from './folders.mjs';

function readText(...parts) {
  return readFileSync(resolve(root, ...parts), 'utf8').trim();
}

/** For a package that ships no licence file: the notices in its sources, and the terms that it names. */
function inferredLicence({ name, author, license }, sources) {
  if (license !== 'MIT') throw new Error(`${name} has no licence file, and its licence is ${license}`);
  const notices = sources.flatMap((path) => readText(path).match(/(?<=^ \* ).*(\(c\) |License: ).*/gm) ?? []);
  const terms = readText('LICENSE').replace(/^.*?(?=Permission is hereby)/s, '');
  return [[`By ${author?.name ?? author}`, ...new Set(notices)].join('\n'), terms];
}

/** The licences of the packages that went into the bundles. */
export function licenceNotices(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+\//.exec(path) ?? []));
  const notices = [...folders].map((folder) => {
    const manifest = JSON.parse(readText(folder, 'package.json'));
    const files = readdirSync(resolve(root, folder)).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
    const sources = inputs.filter((path) => path.startsWith(folder));
    const texts = files.length > 0 ? files.map((file) => readText(folder, file)) : inferredLicence(manifest, sources);
    return [`${manifest.name} ${manifest.version} (${manifest.license})`, ...texts].join('\n\n');
  });
  return `${['nfscope includes these packages.', ...new Set(notices.sort())].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
