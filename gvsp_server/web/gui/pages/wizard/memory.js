// What a tab remembers across a reload.

export function memory(name, initial = null) {
  const key = `wizard.${name}`;
  return {
    get: () => JSON.parse(sessionStorage.getItem(key)) ?? initial,
    set: (value) => sessionStorage.setItem(key, JSON.stringify(value)),
  };
}
