// Greedy uncapacitated facility location, as in section 2.4 of Delong, Osokin, Isack and Boykov (2012): for energies
// without smoothness, open the label that lowers the energy most until none does. Subset costs are shared.
import { type Monitor, unmonitored } from '../monitor.ts';
import { DataTable, type Energy, energyOf, NO_EDGES } from './energy.ts';
import { LabelUse } from './label-use.ts';

export interface Facilities {
  labelling: Int32Array;
  /** The energy leaves out smoothness, and the cost of any label that later ones emptied. */
  energy: number;
  /** The labels in use, in the order of their opening. */
  open: number[];
}

/** Ignores the energy's edges. */
export function greedyFacilities(energy: Energy, monitor: Monitor = unmonitored): Facilities {
  const { sites, labels } = energy;
  const data = new DataTable(energy);
  const use = new LabelUse(energy);
  const labelling = new Int32Array(sites);
  // Dearer than any label, so that the first opening always pays.
  const paid = new Float64Array(sites).fill(2 ** 32);
  // What a label saves can only shrink as others open, so its last saving tells when it is not worth another look.
  const saving = new Float64Array(labels).fill(Infinity);
  const opened: number[] = [];
  for (;;) {
    let best = -1;
    let bestGain = 0;
    for (let label = 0; label < labels; label++) {
      const cost = use.openingCost(label);
      if (saving[label] - cost <= bestGain) continue;
      monitor(1 - 0.8 ** opened.length);
      let saved = 0;
      for (let site = 0; site < sites; site++) saved += Math.max(0, paid[site] - data.at(site, label));
      saving[label] = saved;
      if (saved - cost <= bestGain) continue;
      best = label;
      bestGain = saved - cost;
    }
    if (best < 0) break;
    opened.push(best);
    use.count(best, 1);
    for (let site = 0; site < sites; site++) {
      if (data.at(site, best) >= paid[site]) continue;
      paid[site] = data.at(site, best);
      labelling[site] = best;
    }
  }
  const open = opened.filter((label) => labelling.includes(label));
  return { labelling, energy: energyOf({ ...energy, edges: NO_EDGES }, labelling).total, open };
}
