const SHOWN_MILLISECONDS = 6000;
let timer;

/** Says briefly that something was done. */
function notify(text) {
  const notice = document.getElementById("notice");
  notice.textContent = text;
  clearTimeout(timer);
  timer = setTimeout(() => notice.replaceChildren(), SHOWN_MILLISECONDS);
}

/** Goes to a page that then says it. Never settles, so that the form stays busy until it is gone. */
export function leaveFor(address, text) {
  if (text) sessionStorage.setItem("notice", text);
  location.assign(address);
  return new Promise(() => {});
}

export function notifyOfLastPage() {
  const text = sessionStorage.getItem("notice");
  sessionStorage.removeItem("notice");
  if (text) notify(text);
}
