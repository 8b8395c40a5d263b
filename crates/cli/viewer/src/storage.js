// The browser's storage, or memory where the browser refuses it.

/**
 * @param {() => Storage} storage
 * @param {boolean} isSteady Whether a value stays as it was first read, whatever other tabs write.
 */
function store(storage, isSteady) {
  /** @type {Map<string, string | null>} */
  const memory = new Map();
  return {
    /** @param {string} name */
    get(name) {
      if (memory.has(name)) return memory.get(name) ?? null;
      try {
        const value = storage().getItem(`audit_spine.${name}`);
        if (isSteady) memory.set(name, value);
        return value;
      } catch {
        return null;
      }
    },
    /**
     * @param {string} name
     * @param {string} value
     */
    set(name, value) {
      memory.delete(name);
      try {
        storage().setItem(`audit_spine.${name}`, value);
      } catch {
        memory.set(name, value);
      }
      if (isSteady) memory.set(name, value);
    },
  };
}

export const preferences = store(() => localStorage, true);
export const allTabs = store(() => localStorage, false);
export const thisTab = store(() => sessionStorage, false);
