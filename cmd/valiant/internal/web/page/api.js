// A Line asks the server one thing at a time: a new question cancels the last,
// and the server then drops its work.
export class Line {
  #path;
  #pending = new AbortController();

  constructor(name) {
    this.#path = `api/${name}`;
  }

  cancel() {
    this.#pending.abort();
  }

  // ask calls either show with the answer or fail with {message, line, column},
  // or neither if it is cancelled.
  async ask(question, show, fail) {
    this.cancel();
    const { signal } = (this.#pending = new AbortController());
    let response, body;
    try {
      response = await fetch(this.#path, {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify(question),
        signal,
      });
      body = await response.json();
    } catch {
      if (!signal.aborted) fail({ message: "The server does not answer. Is “valiant serve” still running?" });
      return;
    }
    if (!signal.aborted) (response.ok ? show : fail)(body);
  }
}
