// Finding a gene: its locus, that locus's neighbours, and their copies in every genome.

const NEIGHBOURS = 3;
const MOST_SUGGESTIONS = 12;
const packIds = (kind) => Array.from(document.querySelectorAll(`script[id^="${kind}-"]`), (script) => script.id);
const sharedAncestors = new Map();

function locusView({ name, loci, genes }, at, asked) {
  const contig = loci.contig[at];
  const near = [];
  for (let i = at - NEIGHBOURS; i <= at + NEIGHBOURS; i++) if (loci.contig[i] === contig) near.push(i);
  const rows = genes.locus.flatMap((locus, row) => (near.includes(locus) ? [row] : []));
  const genomes = [...new Set(rows.map((row) => genes.genome[row]))];
  const cell = (genome, locus) => rows.filter((row) => genes.genome[row] === genome && genes.locus[row] === locus);
  const copy = (row) => (genes.tandem[row] ? "tandem" : genes.copy[row] ?? "");
  const names = (own) => own.map((row) => genes.gene[row] + (copy(row) ? ` (${copy(row)})` : "")).join("\n") || "–";
  const grid = table(["Genome", ...near.map((i) => loci.locus[i])], [
    ...genomes.map((genome) => [genome, ...near.map((locus) => names(cell(genome, locus)))]),
    ["Support for the next", ...near.map((i) => loci.next_support[i] || "end of contig")],
  ]);
  for (const row of grid.rows) row.cells[1 + near.indexOf(at)].classList.add("found");
  const copies = rows.filter((row) => genes.locus[row] === at);
  const place = loci.chromosome[at] ? `chromosome ${loci.chromosome[at]}` : "no chromosome";
  const support = loci.chromosome_support?.[at] ?? null;
  const chance = support === null ? "" : ` The chance that this is the right chromosome (chromosome_support) is ${support.toFixed(2)}.`;
  return [
    element("p", {}, element("b", {}, asked), `: locus ${loci.locus[at]} of the ancestor of ${name}, on ${place} (${contig}).${chance} Brackets give each gene's copy.`),
    element("div", { className: "scroll neighbours" }, grid),
    element("div", { className: "scroll" }, table(["Genome", "Gene", "Sequence", "Start", "Copy"],
      copies.map((row) => [genes.genome[row], genes.gene[row], genes.chromosome[row], genes.start[row], copy(row) || null]))),
  ];
}

function pairView({ name, ancestor: { model, rows } }, at, asked) {
  const near = rows.slice(Math.max(0, at - NEIGHBOURS), at + NEIGHBOURS + 1).filter(([piece]) => piece === rows[at][0]);
  const grid = table(["Gene", "Paralog", "Evidence for the next"], near.map((row) => [row[1], row[2], row[3] || "end"]));
  grid.rows[1 + near.indexOf(rows[at])].classList.add("found");
  return [
    element("p", {}, element("b", {}, asked), `: a paired gene of ${name}, with its neighbours in one ${model} ancestor of many.`),
    element("div", { className: "scroll" }, grid),
  ];
}

// Shared ancestors know all genes. A species' own ancestor is asked only if they do not know this one.
async function findGene(asked) {
  const wanted = asked.toLowerCase();
  const similar = new Set();
  const matches = (name) => {
    const text = name.toLowerCase();
    if (similar.size < MOST_SUGGESTIONS && text.includes(wanted)) similar.add(name);
    return text === wanted;
  };
  const nodes = [];
  for (const id of packIds("loci")) {
    if (!sharedAncestors.has(id)) sharedAncestors.set(id, await unpack(id));
    const shared = sharedAncestors.get(id);
    const loci = new Set([
      ...shared.genes.locus.filter((_, row) => matches(shared.genes.gene[row])),
      ...shared.loci.locus.flatMap((name, i) => (matches(name) ? [i] : [])),
    ]);
    for (const at of loci) nodes.push(...locusView(shared, at, asked));
    for (const [gene, genome, reason] of shared.unplaced.filter(([gene]) => matches(gene))) {
      nodes.push(element("p", {}, element("b", {}, gene), ` of ${genome} has no locus in the ancestor of ${shared.name}: ${reason.replaceAll("_", " ")}.`));
    }
  }
  for (const id of nodes.length ? [] : packIds("pack")) {
    const species = await unpack(id);
    const at = species.ancestor?.rows.findIndex((row) => matches(row[1]) || matches(row[2])) ?? -1;
    if (at >= 0) nodes.push(...pairView(species, at, asked));
  }
  if (nodes.length) return nodes;
  const offer = (name) => element("button", { type: "button", onclick: () => search(name) }, name);
  const none = `No gene is called ${asked}. Outside a shared ancestor, only paired genes are known.`;
  return [element("p", {}, none, similar.size ? " Similar: " : "", ...[...similar].map(offer))];
}

async function search(text) {
  const asked = (byId("gene").value = text.trim());
  await loaded();
  const nodes = asked ? await findGene(asked) : [];
  if (byId("gene").value.trim() !== asked) return;
  byId("found").replaceChildren(...nodes);
  byId("found").dataset.shown = asked;
}

byId("search").onsubmit = (event) => {
  event.preventDefault();
  search(byId("gene").value);
};
