// Python has rendered every view, with the last control varying fastest.
function view(views, places, texts) {
  return views[places.reduce((index, place, i) => index * texts[i].length + place, 0)];
}
