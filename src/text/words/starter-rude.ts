// What the starter list adds to `bad-words`. These are broad rules, so plurals, digits for letters, doubled letters
// and the ways of joining a phrase need no entry. The choice of words is model-labelled.
import { patternsIn } from './braces.ts';

/** Roots that hardly any innocent word holds, so that a star can stand for every compound and inflection. */
const STRONG_ROOTS = `
  *{fuck|fvck|fcuk|fxck|f@ck|fukk|phuck|phuk{er|in}|cunt|bitch|biatch|bytch|shitt|whore|dildo|jizz|pussy}*
  *{nigger|nigga|faggot|asshole|arsehole|cocksuck|dickhead|blowjob}*
  {shit|shyt|slut|twat|twunt|wank|nigg|bollock|porno|queef|gang bang|masturbat|godam{n|m}|douche|skank|penis}*
  *{shit|shyt|shithead|slut|twat|fag|fuk|fck|fucc|bastard}
`;

/** Written by ear, or without vowels. */
const RESPELLINGS = `
  {cvnt|fck|fukc|fuxk|fuxor|phuq|f#ck|fu(k|fyck|fuqq|fvk|fukin}*, fu{c|q}{|ed|er|in|ing}, fuk{a|ed}, f{a|e|o}ckin*
  f{a|e}cked, facker, fook{ed|er|in|ing}, fk{n|in|ing|er}, fux{er|ing}, mofo, mf{er|ing}, stfu
  *{a|ah|er}{fuk|fuc|fuq|fck}{er|a|in|r}*, m{o|u}th{er|a}f{k|ock|ack|ok|ux|ug}*, mthrf*, b{io|eo|eyo|iyo|}tch*
  b{ea|e}tch, bicth, biznatch, sonofab*, sh{iet|iznit}, bull{sht|chit}, gobshite, sht{ty|head|hole}, {k|kh|q}unt, azz
  azz{hol|wipe|hat}*, {dumb|jack|fat}azz, ashole, bast{erd|id|urd}, bstrd, bollox, puss{ies|ay}, puzzy, pssy, dck
  di{k|c}head, {cok|kok|cawk|kock}suck*, whor{ing|ish}, dam{n|nit|mit}, ni{qq|bb}a, niqqer, n{ig|gg}r, ngga
  nig{a|ah|uh|or}, fggt, phag{|g*}, m{a|as}st{er|r}ba{t|it}*, h0mo, t1t, f{_|-|0|4}ck*, fawk{|ing}, fuct, fugly, fukoff
  fuccb*, {bltch|shlt|nlgg|slvt}*, sh{at|eeit}, biches, titz, tiddies, dik, c0x, h0e, nigs
`;

/** Innocent words go on with a vowel (Dickens, Fagin, Fukuoka, Pissarro, assume), and compounds with a consonant. */
const BEFORE_A_CONSONANT = `
  {dick|fag|fuk|piss}{b|f|h|l|p|t|w}*, fagg*, fuk{n|r}*, dick{j|r}*, ass{f|h|w}*
`;

/** Too many innocent words begin or end like these (cockpit, cumsum, button, class), so each compound is listed. */
const COMPOUNDS = `
  {ass|cock|dick|cum}{eat|master|munch|suck}*, {ass|cock|cum}{bag|breath|jockey|lick|lover}*
  {ass|butt}{bandit|bang|boy|clown|crack|kiss|monkey|pirate|plug|sex}*, {arse|butt|cock|cum}{face|head|lick|wipe}*
  ass{bite|cheek|cock|goblin|jack|load|pack|ramm}*, butt {hole|munch}*, {cock|dick}{cheese|milk|nose|slap|smok}*
  cock{ass|bite|block|burger|gobbl|hole|knock|mong|monkey|nugget|rider|ring|smith|teas|wad|waffle|womble}*, suckmy*
  cum{bubble|bucket|dump|guzzl|load|queen|rag|shot|stain|tart}*, {limp|pencil|needle|big}dick, {big|horse}cock
  {dumb|dum|jack|fat|lard|candy|punk|kiss|lame|fag|gay}ass*, {smart|wise|bad|big}ass, {dumb|smart|fat}arse
  {knob|nob} {head|end|jo{c|}k*}, tit{head|sucker|licker|wank}, titt{y|ie}*, {big|sugar}tits, clit{face|licker|ty}
  piss{ed|er|es|ing|in|y|off}, crap{py|ped|per|ping|hole}, bullcrap, turd{b|f|h}*, prick{face|head}, peckerhead
  gay{bob|boy|tard|wad}, scumbag, {lib|re|f}tard, retarded, cuck, jagoff
  {ball|nut} sac{|k}, ball{licker|sucker}, bugger*, s{c|}hlong, dick{ass|ed|ing|ish|mong*}, arsed, cummed, cunny
  jerk{ass|wad}, jackhole, tosspot, bawbag, tards
`;

/** Starred letters are not seen behind a leading star, so the commonest compounds are listed for `bullsh*t`. */
const OFTEN_STARRED = '{mother|mutha|cluster|dumb|mind}fuck*, {bull|dip|horse|bat|ape|chicken|dog}shit*';

const SEXUAL = `
  {blow|hand|rim|foot|tit} job, j{ack|erk}{|ing} off, circle jerk, {anal|butt|phone|cyber} sex, doggy style, camel toe
  {carpet|rug} munch*, muff div*, fudge pack*, pillow biter, pole smoker, {beef|meat} curtains
  golden shower, dirty sanchez, cleveland steamer, rusty trombone, donkey punch, bukkake, creampie, deepthroat*
  anilingus, fisting, milf, hentai, nympho, upskirt, jailbait, thot, hoe bag, porn{hub|star}, cho{ad|de}
  gism, spooge, poon{tang|any}, punan{i|y}, coochie, minge, boobies, {ejaculat|fellati|dominatri}*, felch{er|ing}
`;

const SLURS = `
  niglet, nig nog, negr{ess|oid}, kneegrow, sandnig*, wigg{er|a}, jig{aboo|ga|gerboo}, porch monkey, jungle bunn{y|ies}
  spear chucker, tar bab{y|ies}, moon cricket, dark{ie|y}, pickaninn{y|ies}, golliwog, wog, coonass, kaffir, groid
  chinky, ching chong, chinaman, slant eye, {zipper|slope|dot}head, {rag|towel|diaper} head, camel jockey
  {sand|dune} {monkey|coon}, curry muncher, muzzie, mudslime, spi{ck|k}, beaner, dago, greaseball, pikey, gyppo, redskin
  squaw, abbo, boong, kyke, yid, heeb, hymie, jew{ boy|bag}, christ killer, oven dodger, honky, peckerwood
  {white|trailer} trash, trann{y|ie}, ladyboy, bull{dyke|dike|dagger}, lez{bo|zie|zer|zo}, poof{ter|tah}, batty boy
  homos, sodomite, shirt lifter, bum {boy|bandit}, bumhole, mongoloid, spaz, window licker
`;

const GROUPS = [STRONG_ROOTS, RESPELLINGS, BEFORE_A_CONSONANT, COMPOUNDS, OFTEN_STARRED, SEXUAL, SLURS];

export const RUDE = GROUPS.flatMap(patternsIn);
