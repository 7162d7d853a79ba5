// The browser's IndexedDB database, which every tab shares. docs/formats.md describes what is stored.

let connection = null;
let running = 0;

export const isStoring = () => running > 0;

/** The result of an IndexedDB request. */
export const resultOf = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

function upgrade({ target, oldVersion }) {
  if (oldVersion < 1) target.result.createObjectStore("kept");
  if (oldVersion < 2) {
    const cases = target.result.createObjectStore("cases", { keyPath: "id" });
    cases.createIndex("age", ["at", "size"]);
    cases.createIndex("size", "size");
  }
}

async function connect() {
  const opening = indexedDB.open("simlab", 2);
  opening.onupgradeneeded = upgrade;
  const database = await resultOf(opening);
  database.onclose = () => { connection = null; };
  // A newer SimLab in another tab cannot upgrade the database while this one holds it.
  database.onversionchange = () => {
    database.close();
    connection = null;
  };
  return database;
}

/**
 * Run the async `work(store)` as one transaction, so that no other tab writes between its reads and its writes.
 * `work` may await only `resultOf`: waiting for anything else ends the transaction.
 */
export async function inStore(name, mode, work) {
  running += 1;
  try {
    connection ??= connect().catch((error) => {
      connection = null;
      throw error;
    });
    const transaction = (await connection).transaction(name, mode);
    const committed = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    const [, result] = await Promise.all([committed, work(transaction.objectStore(name))]);
    return result;
  } finally {
    running -= 1;
  }
}

/** Unique among tabs. `crypto.randomUUID` is missing on a classroom's plain HTTP. */
export const newId = () => crypto.getRandomValues(new Uint32Array(3)).join("-");
