// The handle between the two sides of the map.

function listenToKeys(target, actions) {
  target.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(actions, event.key) || event.ctrlKey || event.metaKey || event.defaultPrevented) return;
    event.preventDefault();
    actions[event.key]();
  });
}

function listenToSwipe(view, handle) {
  const slide = (share) => {
    view.slide(Math.max(0, Math.min(1, share)));
    handle.style.left = `${100 * view.swipe}%`;
    handle.setAttribute("aria-valuenow", Math.round(100 * view.swipe));
  };
  handle.addEventListener("pointerdown", (event) => handle.setPointerCapture(event.pointerId));
  handle.addEventListener("pointermove", (event) => {
    const { left, width } = byId("map").getBoundingClientRect();
    if (handle.hasPointerCapture(event.pointerId)) slide((event.clientX - left) / width);
  });
  listenToKeys(handle, {
    ArrowLeft: () => slide(view.swipe - 0.05),
    ArrowRight: () => slide(view.swipe + 0.05),
    Home: () => slide(0),
    End: () => slide(1),
  });
  slide(view.swipe);
}
