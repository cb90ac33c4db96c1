// What the starter list leaves alone. The choice of words is model-labelled.
import { patternsIn } from './braces.ts';

const EVERYDAY = `
  god, hell{|s}, bloody, balls, bum, butt, fart, poop, flange, knob{|s|z|ed}, nob, pawn, screw{|ing}, snatch, slag, smut
  spunk, muff, lust{|ing}, shag{|ging}, doggin{|g}, rimming, tit{|t}, dink{|s}, pecker, prick{|s}, dike, kraut, homo
  nazi{|s}, sadist, maso{ch|k}ist, preteen, bestial, schmuck, boffing, puuke{|r}, h4x0r, flipping the bird, xxx
`;
const MEDICAL =
  'anal, breasts, enema, feces, labia, orif{i|a}ce, rectum, semen, sex{|y}, testic{le|al}, foreskin, viagra';
const NAMES = `
  cox, cnut, fanny, gaylord, hoar{|e}, ho{e|o}r, ho{|o}re, hui, wang, will{y|ies}, lipshit{s|z}, pola{c|k}, rautenberg
  schaffer, kuntz, kock, {c|k}ummer, kum{|s}, pul{a|e}, perse, picka, packy, penas, duche, ekrem, faig{|s}, phuc, muther
`;
/** Stems that meant something only with their star, abbreviations, and harmless words of other languages. */
const FRAGMENTS = `
  fitt, kanker, kusi, merd, paska, pillu, fu(, s hit, ekto, faen, feg, pron, spac, suka, teez, teets, yed, cipa, muie
  cnt{s|z}, cok, kuk, dego, mutha, ayir, dirsa, shipal, nastt, flikker, jiss, pusse, helvete, dupa
`;

/** The entries of `bad-words` that are left out, as they are more often innocent than not. */
export const DROPPED = new Set([EVERYDAY, MEDICAL, NAMES, FRAGMENTS].flatMap(patternsIn));

/** Words and names that hold a strong root. */
const HOLDING_A_ROOT = `
  scunthorpe*, placunt*, snigger*, {|un}niggard*, niggl{e|ed|er*|es|i*|y}, wank{el*|ie|le}, asshur*, twattl*
  shitake*, shitt{ah*|im*|u}, shitzu, peshitta*, mishit{|s|ting}, {ber{e|ei}|har|ak|rak|dik|ik|ni}shit
  li{p|f|v}shit{s|z}, slut{sk*|zk*|ch*}, pussy{cat|foot|toe|willow}*, octopussy, ufuk
  peniston*, wankhede, fckeditor, jizzakh
`;
/** Words that are a rude one with a letter doubled, or with a plural ending. */
const ONE_LETTER_AWAY = `
  assess, shiit{e|es|ic|ake*}, annus, bonner{|s}, pollack{|s}, putto, woops, jaap, japp, lesbos, cummings, kuntz, craps
  fagott{|s}, pennis{|et*}, hommos, shatt
`;
const PHRASES = `
  cum {laude|grano}, -cum-, moby{ |-}dick, {spotted|philip k.} dick, dick {van dyke|cheney|tracy}
  {van|offa's} dyke, cock{-a-|-and-bull| and bull| robin| pheasant*}, {blue|coal|tailed} tits
  pussy {cat|cats|willow*}, maine coon{|s}, chink{|s} {in|of light}, spic{|k}{ and |-and-}span, honky{ |-}tonk*
  kaffir lime*, redskin potato*, horny toad*, footed boobies, dik-dik{|s}, wild ass{|es}
`;

/** What a rule would hit, were it not allowed. */
export const EXCEPTIONS = [HOLDING_A_ROOT, ONE_LETTER_AWAY, PHRASES].flatMap(patternsIn);
