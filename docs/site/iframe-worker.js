// Browsers start no worker from a file: address, so the search runs in a hidden frame instead.
// The theme looks for this file's name and for IFrameWorker, and otherwise fetches a script of its own.
class IFrameWorker extends EventTarget {
  constructor(url) {
    super();
    const frame = document.createElement("iframe");
    frame.hidden = true;
    document.body.append(frame);
    this.inner = frame.contentWindow;
    this.inner.postMessage = (data) => this.dispatchEvent(new MessageEvent("message", { data }));
    this.loaded = new Promise((onload) => {
      const script = Object.assign(this.inner.document.createElement("script"), { src: url, onload });
      this.inner.document.head.append(script);
    });
  }

  async postMessage(data) {
    await this.loaded;
    this.inner.dispatchEvent(new MessageEvent("message", { data }));
  }
}

if (location.protocol === "file:") window.Worker = window.IFrameWorker = IFrameWorker;
