// Finds the places that match a text, best first, by the same rules as the command line.
function placeFinder({ folding, weights, areas, rows }) {
  // `own`, `others` and each area hold folded names between bars, as in "|arhus|aarhus|". Initials are in capitals.
  const places = rows.map(([slug, own, others, area, latitude, longitude, population]) => (
    { slug, own, others, area, latitude, longitude, population }
  ));
  const EARTH_RADIUS_KM = 6371;
  const MOST_WORDS = 12;
  const POSTCODES = /(?=\w*\d)\b[\w-]{3,}/g;
  const SPACED_CODE = /\b([a-z])\. ([a-z])\b/gi;  // N. Y.
  const DOT_BEFORE_WORD = /\.(?=\p{L}{2})/gu;  // St.Louis
  const [OWN_IN_AREA, EXACT, INITIALS, BEGINS, WORDS_BEGIN, ALTERNATE_BEGINS, CONTAINS, IN_AREA, UNSURE] = Array(9).keys();

  const plainWords = (text) => [...text.replace(DOT_BEFORE_WORD, " ").normalize("NFKD").toLowerCase().replace(/[\u0300-\u036f|]/g, "")]
    .map((letter) => folding.letters[letter] ?? letter).join("").split(/\s+/).filter(Boolean);
  const spelledOut = (word) => (Object.hasOwn(folding.words, word) ? folding.words[word] : word);
  // Expand all but the last word: "St" may begin "Stockholm".
  const fold = (text) => plainWords(text).map((word, at, all) => (at < all.length - 1 ? spelledOut(word) : word)).join(" ");

  // Ways to cut a text into a name and its qualifiers: "Portland, OR", "London UK", "Perth WA Australia".
  function readings(text) {
    const [name = "", ...qualifiers] = text.replace(SPACED_CODE, "$1$2").split(/[,;()]/).map(fold).filter(Boolean);
    const found = [[name, qualifiers], ...(qualifiers.length ? [[fold(text), []]] : [])];
    const words = name.split(" ").slice(0, MOST_WORDS);
    const part = (from, to) => words.slice(from, to).join(" ");
    for (let cut = 1; cut < words.length; cut++) {
      found.push([part(0, cut), [part(cut), ...qualifiers]]);
      for (let next = cut + 1; next < words.length; next++) found.push([part(0, cut), [part(cut, next), part(next), ...qualifiers]]);
    }
    return found.filter(([each]) => each);
  }

  // Returns a function that gives a place's rank for this name, and a tie-break weight.
  function matcher(name, isQualified) {
    const [whole, start, initials, words] = [`|${name}|`, `|${name}`, `|${name.toUpperCase()}|`, name.split(" ")];
    const starts = words.map((word) => [`|${word}`, ` ${word}`]);
    return ({ own, others, population }) => {
      // Whoever adds a region is likely to have given the place's own name.
      if (own.includes(whole)) return [isQualified ? OWN_IN_AREA : EXACT, population];
      const beginsAlternate = others.includes(start);
      // Alternate names are noisy, so only a much larger town wins by one, or a city against a village.
      if (beginsAlternate && others.includes(whole)) return [EXACT, population * weights.alternate + (population >= weights.city ? weights.village : -1)];
      if (population >= weights.city && others.includes(initials)) {
        // Initials weigh as an alternate name, but rank below any place's own name.
        return places.some((place) => place.own.includes(whole)) ? [INITIALS, population] : [EXACT, population * weights.alternate + weights.village];
      }
      const contains = own.includes(words[0]);
      if (contains && own.includes(start)) return [BEGINS, population];
      if (contains && starts.every(([first, later]) => own.includes(first) || own.includes(later))) return [WORDS_BEGIN, population];
      if (beginsAlternate && name.length > 3) return [ALTERNATE_BEGINS, population];
      return contains && own.includes(name) ? [CONTAINS, population] : null;
    };
  }

  // For each area: "whole" if all qualifiers name it, "begun" if all are prefixes.
  const areaMatches = (qualifiers) => areas.map((keys) => (
    qualifiers.every((each) => keys.includes(`|${each}|`)) ? "whole"
      : qualifiers.every((each) => keys.includes(`|${each}`)) && "begun"
  ));

  const byRank = (a, b) => a.rank - b.rank || b.weight - a.weight;

  // A match is `sure` if the text is a whole name or begins the place's own name, and any region
  // is complete: Lisle is not Carlisle, and MA is not Maine.
  function matches(text) {
    const best = new Map();
    const offer = (place, rank, weight) => {
      const match = { place, rank, weight, sure: rank < ALTERNATE_BEGINS };
      if (!best.has(place) || byRank(match, best.get(place)) < 0) best.set(place, match);
    };
    for (const [name, qualifiers] of readings(text)) {
      const inArea = areaMatches(qualifiers);
      if (!inArea.some(Boolean)) continue;
      const [matchOf, isTheArea] = [matcher(name, qualifiers.length > 0), areaMatches([name, ...qualifiers])];
      for (const place of places) {
        const match = inArea[place.area] && matchOf(place);
        if (match) offer(place, match[0] + (inArea[place.area] === "whole" ? 0 : UNSURE), match[1]);
        if (isTheArea[place.area] === "whole") offer(place, IN_AREA, place.population);
      }
    }
    // Drop postcodes last: some names have a number.
    const rest = text.replace(POSTCODES, "");
    return best.size || rest === text ? [...best.values()].sort(byRank) : matches(rest);
  }

  // Guesses when nothing matches: the name in another region, or names within two typos.
  function suggestions(text) {
    const wholes = [...new Set(readings(text).map(([name]) => `|${name}|`))];
    const byName = places.filter(({ own }) => wholes.some((whole) => own.includes(whole)));
    const name = fold(text.split(",")[0]);
    const allowed = name.length < 4 ? 0 : name.length < 7 ? 1 : 2;
    const near = () => places.filter(({ own }) => own.slice(1, -1).split("|").some((each) => isWithin(each, name, allowed)));
    return (byName.length ? byName : near()).sort((a, b) => b.population - a.population);
  }

  // Whether the texts differ by at most `slips` letters added, dropped, changed or swapped.
  function isWithin(a, b, slips) {
    if (Math.abs(a.length - b.length) > slips) return false;
    if (a === b || !slips) return a === b;
    let same = 0;
    while (a[same] === b[same]) same++;
    const isSwap = a[same] === b[same + 1] && a[same + 1] === b[same];
    const skips = [[1, 0], [0, 1], isSwap ? [2, 2] : [1, 1]];
    return skips.some(([inA, inB]) => isWithin(a.slice(same + inA), b.slice(same + inB), slips - 1));
  }

  // The nearest places, by the spherical law of cosines.
  function nearest(latitude, longitude) {
    const [sin, cos] = [Math.sin, Math.cos].map((of) => (degrees) => of((degrees * Math.PI) / 180));
    const cosine = (place) => sin(latitude) * sin(place.latitude) + cos(latitude) * cos(place.latitude) * cos(place.longitude - longitude);
    return places.map((place) => ({ place, km: EARTH_RADIUS_KM * Math.acos(Math.max(Math.min(cosine(place), 1), -1)) })).sort((a, b) => a.km - b.km);
  }

  return { matches, suggestions, nearest };
}
