/** How the English words begin with which staff say what somebody did. */
const STEMS = `abus ad$ ads$ advert aggress alt$ attack bait ban$ banned behavio bigot bot$ bots$ brigad bully bulli casino cheat
  clickbait copyright crypto defam derail disinform dox duplicate evad evasion fake flame flaming flood fraud gambl gore$ groom
  harass hate hatred hoax hostil illegal impersonat inappropriate incit insult intimidat libel links?$ malware misinform
  misogyn nsfw obscen offen offtopic personal phish pills pirac pirat plagiar porn privacy profan promot provo racis rude scam
  self$ seo$ sexis sexual shill slander slur sock spam speech spoiler stalk swear threat topic toxic troll vandal viagra
  violat violen`;

const OFFENCE = new RegExp(`^(?:${STEMS.split(/\s+/).join('|')})`, 'i');

export function namesAnOffence(word: string): boolean {
  return OFFENCE.test(word);
}
