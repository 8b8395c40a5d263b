// Gathers the questions that drawing a page raises, so that few requests answer them.

import { session } from "./api.js";

/**
 * @template Question, Answer
 * @param {(questions: Question[]) => Promise<Answer[]>} answerAll
 * @param {(question: Question) => number} share How much of one request it takes, up to 1.
 * @returns {(question: Question) => Promise<Answer>}
 */
export function batched(answerAll, share) {
  /** @type {{ questions: Question[], used: number, answers: Promise<Answer[]> } | null} */
  let open = null;

  function start() {
    /** @type {Question[]} */
    const questions = [];
    const answers = new Promise((resolve) => setTimeout(resolve)).then(() => {
      if (open?.questions === questions) open = null;
      session(); // Throws if the reader has signed out meanwhile.
      return answerAll(questions);
    });
    return { questions, used: 0, answers };
  }

  return async (question) => {
    const size = share(question);
    if (!open || open.used + size > 1) open = start();
    open.used += size;
    const index = open.questions.push(question) - 1;
    return (await open.answers)[index];
  };
}
