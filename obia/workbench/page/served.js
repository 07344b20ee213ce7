// One state of the project, which the server gives piece by piece. A unit is a region's id.

class ServedScene extends Scene {
  hasGraph = true;

  async open(data) {
    const { revision, name, menu, pictures, lineLabels, examples, formats, covers, vocabulary } = data;
    Object.assign(this, { revision, name, menu, pictures, lineLabels, examples, formats, covers, vocabulary });
    this.ground = JSON.stringify(data.ground);
    this.column = remembering(async (wanted) => unpackColumn(await this.call("column", { name: wanted })));
    this.pictureKey = remembering((wanted) => this.call("picture_key", { name: wanted }));
    this.lines = remembering(async (label) => this.unpackLines(await this.call("lines", { label })));
    this.explained = remembering((id) => this.call("feature", { id }));
    return super.open(data);
  }

  call(name, given, job) {
    return call(name, given, { revision: this.revision, job });
  }

  unpackLines(packed) {
    if (packed.leftOut) say(`${counted(packed.leftOut, "line")} are too many to draw, and are left out.`, "warning");
    return unpackLines(packed, this.parts);
  }

  async unpackShape({ units, lines, box }) {
    return { units: units ? await unpackIntegers(units) : [], lines: await this.unpackLines(lines), box };
  }

  // Tiles stay right while the regions do, so they name no revision.
  async units(patch) {
    return new Uint32Array(await (await call("units", { patch })).arrayBuffer());
  }

  async picture(name, patch) {
    return createImageBitmap(await (await call("picture", { name, patch })).blob());
  }

  async region(id) {
    const told = await this.call("region", { id });
    return { ...told, properties: new Map(Object.entries(told.properties)) };
  }

  async feature(id) {
    const told = await this.explained(id);
    return { ...told, properties: new Map(Object.entries(told.properties)) };
  }

  async node({ label, id }) {
    if (label === "Region") return { unit: id };
    const told = await this.call("node", { label, id });
    return { ...(await this.unpackShape(told)), properties: new Map(Object.entries(told.properties)) };
  }

  async around({ label, id }) {
    return label === "Feature" ? (await this.explained(id)).subgraph : this.call("around", { label, id });
  }
}
