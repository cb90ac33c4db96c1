// A forum as plain objects, with no counters, paths or journal: what the real one must agree with.
export class Model {
  /** id → { category, opening, removedBy, mergedInto } */
  topics = new Map();
  /** id → { parent, held, removedBy, purged } */
  posts = new Map();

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
