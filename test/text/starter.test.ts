// The examples are model-labelled.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Filter } from 'bad-words';
import { patternsIn } from '../../src/text/words/braces.ts';
import { compileFilter } from '../../src/text/words/filter.ts';
import { readWordList, writeWordList } from '../../src/text/words/list.ts';
import { starterRules } from '../../src/text/words/starter.ts';
import { DROPPED, EXCEPTIONS } from '../../src/text/words/starter-innocent.ts';
import { RUDE } from '../../src/text/words/starter-rude.ts';

const rules = await starterRules();
const { censor } = compileFilter(rules);
const isMasked = (text) => censor(text) !== text;
const packaged = new Filter().list.map((entry) => entry.toLowerCase().replace(/[*;]/g, ''));

describe('the starter list masks', () => {
  const kinds = {
    compounds: 'clusterfuck, batshit, shitgibbon, thundercunt, asshat, dickweed, cockwomble, cumrag, dumbass, pisspot',
    inflections: 'fucked, bitchiest, wanking, twats, bastardz, arses, shitting, pissed, retarded',
    'doubled letters': 'fuuck, shiit, cuntt, dickk, asss, bittch, twaat',
    'starred letters': 'f*ck, f**king, sh*t, b*tches, a**hole, motherf***er, bullsh*t, c**t, b***er',
    'trailing digits': 'fuck123, dick69, ass2, bitch1, cock4',
    'digits and signs': 'sh1t, b!tch, @sshole, a$$, c0ck, n1gg3r, wh0re, f@ck, b00bs, 5hit',
    respellings: 'phuck, fvck, fuk, fukin, fck, fcking, biatch, beyotch, azzhole, kunt, mothafucka, muthafukka, btch',
    slurs: 'niggaz, faggots, spics, kikes, wetbacks, trannies, ragheads, chinks',
    phrases: 'jerk off, jerk-off, jerkoff, blow job, porch monkey, carpet muncher, son of a bitch',
    'rude words beside an exception': 'slut-cum-waiter, fuck Scunthorpe, cock-a-shit',
  };
  for (const [kind, examples] of Object.entries(kinds)) {
    test(kind, () =>
      assert.deepEqual(
        patternsIn(examples).filter((each) => !isMasked(each)),
        [],
      ),
    );
  }

  test('every entry of bad-words that it does not drop, and every word of its own', () => {
    const words = [...packaged.filter((word) => !DROPPED.has(word)), ...RUDE.map((each) => each.replaceAll('*', ''))];
    assert.deepEqual(
      words.filter((word) => !isMasked(word)),
      [],
    );
  });
});

describe('the starter list leaves alone', () => {
  const kinds = {
    'everyday words': `The cockpit, a cocktail, a cockroach, arsenic, Dickens, Matsushita, a fitting screw, a door knob
      a flange, tit for tat, thank God, arsenal, a pawn, hell, prick the pastry, faking, bastardize, sniggered`,
    'rude letters in a word': 'class, assume, assassin, cumin, document, button, title, therapist, swanky, saltwater',
    'one letter away': 'assess, Shiite, shiitake, annus, pollack, woops, craps, Niger, cook, sheet, Pennisetum',
    names: `Scunthorpe, Penistone, Essex, Fukuoka, Phuket, Yamashita, Hitchcock, Dickinson, Cummings, Wankel, Pissarro
      Fagin, Lipschitz, Lifshitz, Slutsky, Harshit, Hartree-Fock, Van Dyke, Lesbos, Mofokeng, MTHFR`,
    phrases: `summa cum laude, a kitchen-cum-diner, Moby-Dick, blue tits, pussy willow, a Maine Coon, spick and span
      a chink in the armour, Homo sapiens, kaffir lime leaves, honky-tonk, cock-a-doodle-doo`,
    'neighbouring words': "push it, his hit, the pen is, if uck, a hole, wet back, let's hit it, finish it",
    code: 'cumsum(x), cnt++, fsck, f*g, a**b, rows*items, char **s, commit fa63ed4, a55b3f0, **the pen**',
  };
  for (const [kind, examples] of Object.entries(kinds)) {
    test(kind, () => assert.deepEqual(patternsIn(examples).filter(isMasked), []));
  }

  test('every word that it drops', () => assert.deepEqual([...DROPPED].filter(isMasked), []));
});

test('every correction has something to correct', () => {
  assert.deepEqual(
    [...DROPPED].filter((word) => !packaged.includes(word)),
    [],
  );
  const { find } = compileFilter(rules.filter((rule) => rule.action !== 'allow'));
  assert.deepEqual(
    EXCEPTIONS.filter((pattern) => find(pattern.replaceAll('*', '')).length === 0),
    [],
  );
});

test('the starter list is read back from its file with no line skipped', () => {
  const list = readWordList(Buffer.from(writeWordList(rules)));
  assert.deepEqual(list.skipped, []);
  assert.deepEqual(
    list.rules.map(({ line, ...rule }) => rule),
    rules,
  );
});

test('the starter list stays short enough to be looked through', () => {
  assert.ok(rules.length <= 1000, `${rules.length} rules`);
});

test('braces multiply out', () => {
  assert.deepEqual(
    patternsIn('da{r|m}n{|ed}, heck\n a{b|c{d|e}}'),
    'darn darned damn damned heck ab acd ace'.split(' '),
  );
});
