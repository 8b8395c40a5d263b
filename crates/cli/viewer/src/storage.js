// The browser's storage, or memory where the browser refuses it.

/** @param {() => Storage} storage */
function store(storage) {
  /** @type {Map<string, string>} */
  const memory = new Map();
  return {
    /** @param {string} name */
    get(name) {
      try {
        return memory.get(name) ?? storage().getItem(`audit_spine.${name}`);
      } catch {
        return null;
      }
    },
    /**
     * @param {string} name
     * @param {string} value
     */
    set(name, value) {
      memory.set(name, value);
      try {
        storage().setItem(`audit_spine.${name}`, value);
      } catch {
        // It lasts until the next reload.
      }
    },
  };
}

export const preferences = store(() => localStorage);
export const thisTab = store(() => sessionStorage);
