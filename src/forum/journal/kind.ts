import type { Message } from '../../text/messages/message.ts';
import type { Power } from '../site/permissions.ts';
import type { Facts } from './facts.ts';

export interface Kind {
  /** Needed to undo it, in every category that it touched. */
  power: Power;
  /** Its name in the log's filter. */
  label: Message;
  says(facts: Facts): Message;
  undoable?: true;
  /** It has no parts: it is undone with all its changes or not at all. */
  whole?: true;
  /** What the members on its receiving end are told. They can appeal. */
  notice?: Message;
  /** Appears in the public log, under this sentence or else its own. */
  public?: true | Message;
}
