import { warn } from "./log.js";

const LIMIT = 10;

// Holds animals.
export class Cage {
  #open = false;

  constructor(size, ...names) {
    this.area = size;
    this.names = names.filter((word) => /\w+/.test(word));
  }

  share() {
    const count = Math.max(this.names.length, 1);
    return this.area / count;
  }
}

const report = ({ cages, unit = "m²" }) => {
  for (const cage of cages) {
    if (cage.share() < LIMIT) {
      warn(`${cage.names} have ${cage.area} ${unit}`);
    }
  }
  return <b title="café">{cages.length} cages</b>;
};
