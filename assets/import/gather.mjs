// Turns what was chosen, dropped or pasted into {name: base 64}, as simlab/ui/edits.py takes it.

/** As in simlab/files/guards.py. */
const MAX_FILE_MB = 20;
const MAX_FILES = 1000;
const READ = /\.(json|xls[xmb]?|ods|csv|tsv|tab|txt|dat|m|mat|nc|zip)$/i;

export class Refusal extends Error {}

/** Of several, one that SimLab would not read is sent by name alone, so that a warning can name it. */
export async function encoded(named) {
  const wanted = named.map(([name, file]) => [name, named.length === 1 || READ.test(name) ? file : new Blob()]);
  if (wanted.reduce((sum, [, file]) => sum + file.size, 0) > MAX_FILE_MB * 1e6) {
    const what = named.length === 1 ? `${named[0][0]} is` : "These files are";
    throw new Refusal(`${what} over ${MAX_FILE_MB} MB, the most SimLab opens. Use a smaller case.`);
  }
  return Object.fromEntries(await Promise.all(wanted.map(async ([name, file]) => [name, await base64(name, file)])));
}

function base64(name, file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onerror = () => reject(new Refusal(`Could not read ${name}. Check that it is still there.`));
    reader.onload = () => resolve(reader.result.split(",").at(-1).replace("data:", ""));
    reader.readAsDataURL(file);
  });
}

/** Pairs of path and file, with what is inside any folder. The browser lists a drop only while its event lasts. */
export async function dropped(transfer) {
  const waiting = [...transfer.items].map((item) => item.webkitGetAsEntry?.()).filter(Boolean);
  if (!waiting.some((entry) => entry.isDirectory)) return [...transfer.files].map((file) => [file.name, file]);
  const found = [];
  for (const [seen, entry] of waiting.entries()) {
    if (seen >= MAX_FILES) throw new Refusal("There are over 1,000 files. Open only those that the market needs.");
    if (entry.isFile) found.push([entry.fullPath.slice(1), await new Promise(entry.file.bind(entry))]);
    else if (!entry.name.startsWith(".")) waiting.push(...await contents(entry));
  }
  return found;
}

async function contents(folder) {
  const reader = folder.createReader();
  const entries = [];
  while (entries.length < MAX_FILES) {
    const batch = await new Promise(reader.readEntries.bind(reader));
    if (!batch.length) break;
    entries.push(...batch);
  }
  return entries;
}
