// Keeps what is typed in one form as a draft.

import { all, button, element, one } from '../scripts/dom.ts';
import type { Draft } from '../scripts/drafts.ts';
import { draftOfTab, draftsOf, newDraftKey, setDraftOfTab, strayDrafts } from '../scripts/drafts.ts';
import { t } from '../scripts/messages.ts';
import { recall, remember } from '../scripts/storage.ts';
import { topic } from '../scripts/topic.ts';
import type { Say } from './text.ts';
import { iconButton } from './text.ts';

/** What a member types. A draft is worth keeping only if one of these has something new. */
const TYPED = '[name=title], [name=tags], [name=body], [name=reason], [name$=question], [name$=options]';
/** These come back with it, so that an old draft cannot silently overwrite a newer edit, or land in another category. */
const SETTING =
  'select, [type=checkbox], [type=datetime-local], [name=to], [name=summary], [name=revision], [name=_seen]';

export class DraftKeeper {
  /** The form's other drafts, to switch to. */
  readonly others = element('div', { className: 'drafts buttons' });
  private readonly action: string;
  private key: string;
  /** What was under the key when this form last read or wrote it. */
  private stored: string | undefined;
  private typedIn = false;

  constructor(
    private readonly form: HTMLFormElement,
    private readonly say: Say,
  ) {
    this.action = form.getAttribute('action') ?? '';
    this.key = newDraftKey(this.action);
    this.begin();
    this.listOthers();
    form.addEventListener('input', () => {
      this.typedIn = true;
      if (this.save() && this.stored) say(t('script.draftSaved'));
    });
    addEventListener('storage', ({ key }) => form.isConnected && key === this.key && this.yieldKey());
  }

  /** Once it is sent, or given up. */
  drop(): void {
    if (!this.isTakenOver()) remember(this.key);
    setDraftOfTab(this.action);
    [this.key, this.stored, this.typedIn] = [newDraftKey(this.action), undefined, false];
  }

  isChanged(): boolean {
    return all<HTMLInputElement>(TYPED, this.form).some(
      ({ value, defaultValue }) => value.trim() && value !== defaultValue,
    );
  }

  private begin(): void {
    const drafts = draftsOf(this.action);
    const own = drafts.find(({ key }) => key === draftOfTab(this.action));
    // A page that answers the form holds newer text than its draft, and so does a field already typed in.
    if (this.isAnswer() && own) this.adopt(own);
    if (this.isAnswer() || this.isChanged()) return void this.save();
    // A draft for another category, or to someone else, is only offered, unless this very page was reloaded.
    const query = new URLSearchParams(location.search);
    const asked = this.fields().filter(({ name }) => ['categoryId', 'to'].includes(name) && query.has(name));
    const fits = (draft?: Draft): boolean =>
      !!draft && asked.every(({ name, value }) => value === (draft.fields[name] ?? value));
    const isBack = (performance.getEntriesByType('navigation')[0] as PerformanceNavigationTiming)?.type !== 'navigate';
    const draft = (isBack && own) || [own, ...drafts].find(fits);
    if (draft) this.restore(draft);
  }

  private isAnswer(): boolean {
    return one('.refused, .preview[autofocus]') !== null;
  }

  private fields(): HTMLInputElement[] {
    return all(`${TYPED}, ${SETTING}`, this.form);
  }

  private adopt({ key, fields }: Draft): void {
    [this.key, this.stored] = [key, JSON.stringify(fields)];
    setDraftOfTab(this.action, key);
  }

  private restore(draft: Draft): void {
    this.adopt(draft);
    for (const field of this.fields()) {
      if (field.type === 'checkbox') field.checked = draft.fields[field.name] === 'true';
      else field.value = draft.fields[field.name] ?? field.value;
    }
    if (draft.fields['poll.question'] || draft.fields['poll.options'])
      one('.poll-fields', this.form)?.setAttribute('open', '');
    this.form.dispatchEvent(new Event('restored'));
    this.say(t('script.draftRestored'));
  }

  private isTakenOver(): boolean {
    return JSON.stringify(recall(this.key)) !== this.stored;
  }

  private save(): boolean {
    if (this.isTakenOver()) this.key = newDraftKey(this.action);
    const values = Object.fromEntries(
      this.fields().map(({ name, type, checked, value }) => [name, type === 'checkbox' ? String(checked) : value]),
    );
    const fields =
      this.isChanged() || this.isAnswer() ? { ...values, _topic: topic, _at: String(Date.now()) } : undefined;
    const saved = remember(this.key, fields);
    if (saved) this.stored = JSON.stringify(fields);
    setDraftOfTab(this.action, fields && this.key);
    return saved;
  }

  /** Another tab has written to this draft. What is here becomes a second one, unless that would only repeat it. */
  private yieldKey(): void {
    const theirs = recall<Draft['fields']>(this.key);
    const within = ({ name, value }: HTMLInputElement): boolean => (theirs?.[name] ?? '').includes(value);
    const isLost = theirs ? !all<HTMLInputElement>(TYPED, this.form).every(within) : this.typedIn;
    if (isLost) this.save();
  }

  private listOthers(): void {
    const strays = this.form.id === 'reply' ? strayDrafts() : [];
    const chips = [...new Map([...draftsOf(this.action), ...strays].map((draft) => [draft.key, draft])).values()]
      .filter(({ key }) => key !== this.key)
      .map((draft) => this.chipFor(draft));
    this.others.replaceChildren(...(chips.length > 0 ? [t('script.otherDrafts'), ...chips] : []));
  }

  private chipFor({ key, fields }: Draft): HTMLElement {
    const name = (fields.title || fields.body || fields.tags || '').trim().slice(0, 40);
    const open = (): void => {
      if (this.isTakenOver()) this.save();
      this.restore({ key, fields: recall(key) ?? fields });
      this.listOthers();
      one('[name=body]', this.form)?.focus();
    };
    const discard = (): void => {
      if (confirm(t('script.discard'))) remember(key);
      this.listOthers();
    };
    const remove = iconButton('close', t('script.discardDraft', { name }), discard);
    return element('span', { className: 'badge chip' }, button(name, open, 'plain'), remove);
  }
}
