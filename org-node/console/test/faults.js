// What a bad connection does to a page's requests.

/** The gateway gets the next request to a route, and its answer is lost. */
export function loseAnswer(page, pattern) {
  const lose = async (route) => {
    await route.fetch({ timeout: 0 });
    await route.abort();
  };
  return page.route(pattern, lose, { times: 1 });
}

/** The browser gives up on the next request to a route. Returns what delivers it after all, and gives the status. */
export async function strand(page, pattern) {
  let caught;
  const stranded = new Promise((resolve) => {
    caught = resolve;
  });
  const take = async (route) => {
    const request = route.request();
    caught({ url: request.url(), method: request.method(), headers: request.headers(), body: request.postData() });
    await route.abort();
  };
  await page.route(pattern, take, { times: 1 });
  return async () => {
    const { url, ...request } = await stranded;
    return (await fetch(url, request)).status;
  };
}

/** A list that grows by the address and the key of each call that the page sends. */
export function recordCalls(page) {
  const calls = [];
  page.on("request", (request) => {
    const key = request.headers()["idempotency-key"];
    if (key) calls.push({ url: request.url(), key });
  });
  return calls;
}
