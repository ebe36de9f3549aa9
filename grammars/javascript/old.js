import { warn } from "./log.js";

const LIMIT = 10;

// Holds animals.
export class Cage {
  #open = false;

  constructor(size, ...names) {
    this.size = size;
    this.names = names.filter((name) => /\w+/.test(name));
  }

  room() {
    return this.size / Math.max(this.names.length, 1);
  }
}

const report = ({ cages, unit = "m²" }) => {
  for (const cage of cages) {
    if (cage.room() < LIMIT) {
      warn(`${cage.names} have ${cage.size} ${unit}`);
    }
  }
  return <b title="café">{cages.length} cages</b>;
};
