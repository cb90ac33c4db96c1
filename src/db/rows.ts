export type Flag = 0 | 1;

declare const uncensored: unique symbol;

/**
 * A member's text as written. It is a string at run time, but the compiler lets no page, API response or mail
 * take one: it must first pass through `censored`, or through `original` for its author and staff.
 */
export interface Written {
  readonly [uncensored]: true;
}

export interface SiteRow {
  id: number;
  version: number;
  rules_version: number;
  turn: number;
  secret: string;
  setup_token: string | null;
  settings: string;
}

export type MemberState = 'active' | 'pending' | 'declined' | 'imported' | 'erased';

export interface MemberRow {
  id: number;
  name: string;
  name_key: string;
  state: MemberState;
  email: string | null;
  email_key: string | null;
  /** Takes the place of `email` once it is confirmed. */
  pending_email: string | null;
  import_key: string | null;
  password_hash: string | null;
  email_verified: Flag;
  trusted: Flag;
  suspended_until: number | null;
  /** The suspended member whose mailbox this one registered with. */
  evades: number | null;
  invitation_id: number | null;
  rules_accepted_at: number | null;
  /** When they were last mailed about what waits in the queue. */
  reminded_at: number | null;
  avatar_key: string | null;
  time_zone: string | null;
  mail_replies: Flag;
  mail_mentions: Flag;
  mail_follows: Flag;
  mail_moderation: Flag;
  mail_queue: Flag;
  mail_messages: Flag;
  /** Who may start a conversation with them, or add them to one. */
  messages_from: 'everyone' | 'established' | 'nobody';
  totp_secret: string | null;
  totp_step: number;
  read_all_at: number;
  created_at: number;
  bio: Written | null;
}

export interface RoleRow {
  id: number;
  name: string;
  builtin: 'admin' | 'moderator' | null;
  permissions: string;
  limited: Flag;
}

export interface MembershipRow {
  id: number;
  member_id: number;
  role_id: number;
  active: Flag;
}

export interface TokenRow {
  id: number;
  member_id: number;
  purpose: 'api' | 'verify' | 'reset' | 'recovery';
  hash: string;
  label: string;
  created_at: number;
  expires_at: number | null;
}

export interface JobRow {
  id: number;
  kind: string;
  member_id: number | null;
  /** When it is next due, which a lease pushes ahead. Null once it has been given up. */
  run_at: number | null;
  lease: string | null;
  attempts: number;
  error: string | null;
  created_at: number;
  payload: string;
}

export type Audience = 'everyone' | 'members' | 'roles';

export interface CategoryRow {
  id: number;
  parent_id: number | null;
  name: string;
  description: string;
  /** It only groups other categories, and takes no topics. */
  heading: Flag;
  default_view: 'tree' | 'oldest';
  /** The text that the form for a new topic starts with. */
  template: string | null;
  /** Its topics are questions, each of which can have an accepted answer. */
  takes_answers: Flag;
  colour: number;
  position: number;
  read_by: Audience;
  start_by: Audience;
  reply_by: Audience;
  topic_count: number;
  post_count: number;
  removal_id: number | null;
}

export interface TopicRow {
  id: number;
  category_id: number;
  author_id: number;
  /** Derived from `removal_id`, `merged_into`, `scheduled` and the counters, so that one column decides who sees it. */
  standing: 'live' | 'waiting' | 'scheduled' | 'gone';
  version: number;
  /** Moves on when posts change place or standing, but not when one is added, edited or liked. */
  shape_version: number;
  /** Moves on with each vote, which leaves the cached posts as they are. */
  poll_version: number;
  /** The accepted answer. It counts only while that post is a published reply in this topic. */
  answer_id: number | null;
  first_post_id: number;
  last_post_id: number | null;
  last_posted_at: number;
  post_count: number;
  waiting_count: number;
  /** Derived: the likes of its published posts. */
  like_count: number;
  last_number: number;
  pinned: Flag;
  locked: Flag;
  /** When the lock ends by itself. */
  locked_until: number | null;
  /** Derived: the paths of its locked branches, with spaces between them. */
  locked_paths: string | null;
  /** How long each member must wait between two replies. */
  slow_minutes: number;
  removal_id: number | null;
  merged_into: number | null;
  reshaped_by: number | null;
  announced: Flag;
  scheduled: Flag;
  publish_at: number | null;
  ends_at: number | null;
  created_at: number;
  title: Written;
  summary: Written | null;
}

export interface PostRow {
  id: number;
  topic_id: number;
  parent_id: number | null;
  author_id: number;
  /** Derived. A placeholder is a held or removed post that keeps its place for the sake of live replies. */
  standing: 'live' | 'waiting' | 'placeholder' | 'gone';
  number: number;
  depth: number;
  path: string;
  /** It waits for a moderator's approval. */
  held: Flag;
  /** Neither it nor any post beneath it takes replies. */
  branch_locked: Flag;
  removal_id: number | null;
  purged: Flag;
  revision: number;
  edited_at: number | null;
  editor_id: number | null;
  /** Of an opening post: when its topic's tags were last edited. */
  retagged_at: number | null;
  like_count: number;
  created_at: number;
  format: 'markdown' | 'mail';
  body: Written;
  /** Whom the body mentions and which images it shows, as `text/markup/referents.ts` stores them. */
  referents: string | null;
  poll_id: number | null;
}

export interface RevisionRow {
  post_id: number;
  number: number;
  editor_id: number;
  created_at: number;
  title: Written | null;
  body: Written;
  referents: string | null;
  poll_id: number | null;
}

/** Only its closing time ever changes. Any other edit makes a new poll, which belongs to the post's new revision. */
export interface PollRow {
  id: number;
  post_id: number;
  multiple: Flag;
  /** Whoever sees the results also sees who voted for what. */
  named: Flag;
  results: 'always' | 'afterVoting' | 'afterClosing';
  closes_at: number | null;
  /** The question, and then each option, on a line of its own. */
  wording: Written;
}

export interface ConversationRow {
  id: number;
  author_id: number;
  /** Set when it is between the team and this member. Whatever anyone else writes in it is then the team's. */
  addressee_id: number | null;
  last_number: number;
  last_message_at: number;
  created_at: number;
  title: Written;
}

export interface ParticipantRow {
  member_id: number;
  conversation_id: number;
  added_by: number;
  /** This and the next two are numbers of messages. */
  joined_after: number;
  left_after: number | null;
  read_through: number;
  /** Something was sent to them that they have not opened. It may have been removed since. */
  unread: Flag;
  created_at: number;
}

export interface PrivateMessageRow {
  id: number;
  conversation_id: number;
  number: number;
  author_id: number;
  removal_id: number | null;
  created_at: number;
  body: Written;
  referents: string | null;
}

export interface ActionRow {
  id: number;
  kind: string;
  actor_id: number | null;
  member_id: number | null;
  topic_id: number | null;
  post_id: number | null;
  state: 'running' | 'done' | 'undoing' | 'undone';
  total: number;
  completed: number;
  undone_by: number | null;
  /** The purge or undo that ended some of its changes, once those are dropped from the journal. */
  ended_by: number | null;
  /** It is past the age limit, and can no longer be undone or appealed. */
  expired: Flag;
  created_at: number;
  reason: string;
  details: string;
}

export interface ChangeRow {
  id: number;
  action_id: number;
  /** The table of the row that was changed. */
  subject: string;
  subject_id: number;
  field: string;
  /** Whose part of the action this is, for notices and appeals. */
  member_id: number | null;
  /** The undo, appeal or purge after which this change can no longer be undone. */
  ended_by: number | null;
  old_value: string;
  new_value: string;
}

export interface WordRuleRow {
  id: number;
  pattern: string;
  pattern_key: string;
  action: 'censor' | 'block' | 'hold' | 'flag' | 'allow';
  match_mode: 'exact' | 'normal' | 'loose' | 'broad';
  replacement: string | null;
  author_id: number | null;
  created_at: number;
}

export interface WordCheckRow {
  id: number;
  member_id: number;
  total: number;
  created_at: number;
  finished_at: number | null;
  rules: string;
  findings: string;
}

export interface ReviewRow {
  id: number;
  kind: 'report' | 'flag' | 'hold' | 'edit' | 'contact';
  post_id: number | null;
  /** In place of a post, for the report of a private message. */
  message_id: number | null;
  member_id: number | null;
  revision: number | null;
  contact: string | null;
  settled_by: number | null;
  created_at: number;
  note: string;
  /** The topic's tags when its opening post was reported or flagged, parted by spaces. */
  tags: string | null;
}

export interface AppealRow {
  id: number;
  action_id: number;
  member_id: number;
  /** It is about topics that the member only replied in. */
  bystander: Flag;
  state: 'open' | 'granted' | 'denied';
  decided_by: number | null;
  created_at: number;
  body: string;
}

export interface NotificationRow {
  id: number;
  member_id: number;
  kind: 'reply' | 'mention' | 'follow' | 'answer' | 'notice' | 'bystander' | 'appeal' | 'report' | 'approval';
  post_id: number | null;
  action_id: number | null;
  /** What became of the member's part of the action, for when the journal no longer says. */
  outcome: 'undone' | 'upheld' | null;
  read_at: number | null;
  created_at: number;
}

export interface TaggingRow {
  id: number;
  topic_id: number;
  tag: string;
  active: Flag;
}

/** Without the columns `data` and `still`, which hold an image's bytes for as long as it has no `size`. */
export interface UploadRow {
  id: string;
  member_id: number;
  /**
   * The first three are images. Evidence is a file that its uploader has deleted and moderators still need. The bytes
   * of the last two are still being written, or being deleted.
   */
  purpose: 'post' | 'avatar' | 'logo' | 'file' | 'evidence' | 'arriving' | 'discarded';
  /** Of a file. */
  name: Written | null;
  /** Set when its bytes are in chunks or in the folder. There an animation's still follows the image. */
  size: number | null;
  still_size: number | null;
  created_at: number;
}

export interface PageRow {
  id: number;
  slug: string;
  title: string;
  in_footer: Flag;
  editor_id: number;
  updated_at: number;
  body: string;
  referents: string | null;
}

export interface InvitationRow {
  id: number;
  author_id: number;
  note: string;
  places: number;
  taken: number;
  active: Flag;
  created_at: number;
  expires_at: number;
}

export interface AddressBlockRow {
  id: number;
  cidr: string;
  active: Flag;
  action_id: number;
  ends_at: number | null;
}

export interface Tables {
  members: MemberRow;
  roles: RoleRow;
  memberships: MembershipRow;
  tokens: TokenRow;
  jobs: JobRow;
  categories: CategoryRow;
  topics: TopicRow;
  posts: PostRow;
  revisions: RevisionRow;
  polls: PollRow;
  conversations: ConversationRow;
  private_messages: PrivateMessageRow;
  actions: ActionRow;
  word_rules: WordRuleRow;
  word_checks: WordCheckRow;
  reviews: ReviewRow;
  appeals: AppealRow;
  taggings: TaggingRow;
  pages: PageRow;
  invitations: InvitationRow;
  address_blocks: AddressBlockRow;
}
