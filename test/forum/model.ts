// A forum as plain objects, with no counters, paths or journal: what the real one must agree with.
export class Model {
  /** id → { category, opening, removedBy, mergedInto } */
  topics = new Map();
  /** id → { parent, held, removedBy, purged, options, votes }, where `votes` maps a voter to their options */
  posts = new Map();
  /** id → { categoryId, parent } */
  categories = new Map();

  isWithin(id, outerId) {
    return id !== null && (id === outerId || this.isWithin(this.categories.get(id).parent, outerId));
  }

  /** The votes for each option of the poll that a guest finds in a topic, or null. */
  results(topicId) {
    const { opening } = this.topics.get(topicId);
    const { options, votes } = this.posts.get(opening);
    if (!options || !this.isLive(opening)) return null;
    return options.map((id) => [...votes.values()].filter((chosen) => chosen.includes(id)).length);
  }

  topicOf(postId) {
    const { parent } = this.posts.get(postId);
    if (parent) return this.topicOf(parent);
    return [...this.topics].find(([, topic]) => topic.opening === postId && !topic.mergedInto)[0];
  }

  branch(postId) {
    return [postId, ...[...this.posts].filter(([, post]) => post.parent === postId).flatMap(([id]) => this.branch(id))];
  }

  isLive = (id) => !this.posts.get(id).held && !this.posts.get(id).removedBy;

  livePosts(topicId) {
    const { opening, removedBy, mergedInto } = this.topics.get(topicId);
    return removedBy || mergedInto ? [] : this.branch(opening).filter(this.isLive);
  }

  get visibleTopics() {
    return [...this.topics.keys()].filter((id) => this.livePosts(id).length > 0);
  }

  get visiblePosts() {
    return this.visibleTopics.flatMap((id) => this.livePosts(id));
  }

  /** Posts that are not deleted, in topics that are not deleted. */
  get heldPosts() {
    return [...this.posts]
      .filter(([id, post]) => post.held && !post.removedBy && !this.topics.get(this.topicOf(id)).removedBy)
      .map(([id]) => id);
  }

  /** What a guest sees of a topic: [id, parent, whether it has text], by id. */
  thread(topicId) {
    const standing = this.branch(this.topics.get(topicId).opening).filter((id) => this.branch(id).some(this.isLive));
    return standing.sort((a, b) => a - b).map((id) => [id, this.posts.get(id).parent, this.isLive(id)]);
  }

  purge() {
    for (const post of this.posts.values()) post.purged = Boolean(post.removedBy);
    for (const [id, topic] of this.topics) {
      if (topic.mergedInto) continue;
      const posts = this.branch(topic.opening);
      const doomed = posts.filter(
        (post) => topic.removedBy || this.branch(post).every((each) => this.posts.get(each).purged),
      );
      for (const post of doomed) this.posts.delete(post);
      if (doomed.includes(topic.opening)) this.topics.delete(id);
    }
  }
}
