import type { Log } from "./log";

enum Diet {
  Plants,
  Meat = 2,
}

interface Home<T> {
  size: number;
  room(spare: number): T;
}

// Holds animals.
export class Cage implements Home<number> {
  size = 4;
  private names: string[] = ["café"];

  room(spare: number): number {
    const count = this.names.length + spare;
    return this.size / count;
  }
}

export function report(cages: Cage[], log: Log, each?: (cage: Cage) => void): Diet {
  cages.forEach((cage) => log(`${cage.room(0)} m²`));
  return Diet.Plants;
}
