// Keeps out the scripts that fill in every form they find, with no help from a third party.

import { foldKey } from '../../text/fold.ts';
import { msg } from '../../text/messages/message.ts';
import { invalid, Refusal } from '../refusal.ts';
import { seal, unseal } from '../site/signatures.ts';
import type { Site } from '../site/site.ts';

const LEAST_MS = 2000;

/** The stamp for a form. A form that comes back keeps its own, so that correcting it never counts as hasty. */
export function formStamp(site: Site, returned?: unknown): string {
  return seal(site, 'form', unseal(site, 'form', returned) ?? Date.now());
}

export function refuseBots(site: Site, { website, stamp, answer }: Record<string, unknown>): void {
  if (website) throw new Refusal('invalid', msg('bots.trap'));
  const shownAt = Number(unseal(site, 'form', stamp) ?? Date.now());
  if (site.config.rateLimits && Date.now() - shownAt < LEAST_MS) {
    throw new Refusal('invalid', msg('bots.tooQuick'));
  }
  const { question, answers } = site.settings;
  const accepted = answers.split(',').map(foldKey).filter(Boolean);
  if (question && !accepted.includes(foldKey(String(answer ?? '')))) throw invalid('answer', msg('bots.wrongAnswer'));
}
