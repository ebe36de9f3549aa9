import type { Log } from "./log";

enum Diet {
  Grass,
  Meat = 2,
}

interface Home<T> {
  size: number;
  share(spare: number): T;
}

// Holds animals.
export class Cage implements Home<number> {
  size = 4;
  private names: string[] = ["café"];

  share(spare: number): number {
    return this.size / (this.names.length + spare);
  }
}

export function report(cages: Cage[], log: Log): Diet {
  cages.forEach((cage) => log(`${cage.share(0)} m²`));
  return Diet.Grass;
}
