/** Carries out a display's drawing calls in WebGL 2. The shaders and all their numbers come from the module. */

import type { Size } from "./protocol.js";

/** The sized format of each kind of texel, its format and its type. */
const FORMATS = {
  Word: ["R16UI", "RED_INTEGER", "UNSIGNED_SHORT"],
  Words: ["RGBA16UI", "RGBA_INTEGER", "UNSIGNED_SHORT"],
  Floats: ["RGBA32F", "RGBA", "FLOAT"],
} as const;
const SOFTWARE = /llvmpipe|softpipe|swiftshader|software|basic render/i;

interface Load {
  kind: "load";
  slot: number;
  texels: keyof typeof FORMATS;
  size: Size;
  rowLength: number;
}

interface Run {
  kind: "run";
  name: string;
  sources: [string, string] | null;
  target: number | null;
  size: Size;
  inputs: [string, number][];
  values: [string, number[]][];
}

export type GpuCall = Load | Run;

interface Program {
  program: WebGLProgram;
  places: Map<string, WebGLUniformLocation | null>;
}

export class WebGl {
  private readonly programs = new Map<string, Program>();
  private readonly textures = new Map<number, { texture: WebGLTexture; shape: string }>();
  private readonly framebuffer: WebGLFramebuffer;
  private hasFailed = false;

  private constructor(private readonly gl: WebGL2RenderingContext) {
    this.framebuffer = gl.createFramebuffer();
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 2);
  }

  /** Gives nothing where there is no WebGL 2. With no card, the simulator's own drawing is the faster. */
  static open(needsCard: boolean): WebGl | null {
    const wishes = { antialias: false, depth: false, alpha: false, failIfMajorPerformanceCaveat: needsCard };
    const gl = new OffscreenCanvas(1, 1).getContext("webgl2", wishes);
    if (!gl) return null;
    const renderer: unknown = gl.getParameter(gl.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
    return needsCard && SOFTWARE.test(String(renderer)) ? null : new WebGl(gl);
  }

  /** An error must not unwind through the module, so it waits for `picture`. */
  call(call: GpuCall, { buffer, byteOffset, length }: Uint8ClampedArray): void {
    try {
      if (call.kind === "run") this.run(call);
      else this.load(call, call.texels === "Floats" ? new Float32Array(buffer, byteOffset, length / 4) : new Uint16Array(buffer, byteOffset, length / 2));
    } catch {
      this.hasFailed = true;
    }
  }

  /** What has been drawn, or nothing if the context is lost or anything has gone wrong. */
  picture(): ImageBitmap | null {
    const { gl } = this;
    if (this.hasFailed || gl.isContextLost() || gl.getError() !== gl.NO_ERROR) return null;
    return (gl.canvas as OffscreenCanvas).transferToImageBitmap();
  }

  /** Binds the texture of a slot, which is made anew unless it has a format and a size. */
  private texture(slot: number, texels: Load["texels"], [width, height]: Size): WebGLTexture {
    const [{ gl }, known, shape] = [this, this.textures.get(slot), `${texels} ${width} ${height}`];
    const [texture, [sized, format, type]] = [known?.texture ?? gl.createTexture(), FORMATS[texels]];
    gl.bindTexture(gl.TEXTURE_2D, texture);
    if (known?.shape !== shape) {
      gl.texImage2D(gl.TEXTURE_2D, 0, gl[sized], width, height, 0, gl[format], gl[type], null);
      [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER].forEach((filter) => gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST));
      this.textures.set(slot, { texture, shape });
    }
    return texture;
  }

  private load({ slot, texels, size, rowLength }: Load, data: ArrayBufferView): void {
    const [{ gl }, [, format, type]] = [this, FORMATS[texels]];
    this.texture(slot, texels, size);
    gl.pixelStorei(gl.UNPACK_ROW_LENGTH, rowLength);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, ...size, gl[format], gl[type], data);
  }

  private link({ name, sources }: Run): Program {
    const [{ gl }, program] = [this, this.gl.createProgram()];
    [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].forEach((stage, index) => {
      const shader = gl.createShader(stage);
      if (!shader) throw new Error("the context is lost");
      gl.shaderSource(shader, sources?.[index] ?? "");
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(`${name} does not compile`);
    const linked = { program, places: new Map<string, WebGLUniformLocation | null>() };
    this.programs.set(name, linked);
    return linked;
  }

  private run(pass: Run): void {
    const [{ gl }, [width, height], { program, places }] = [this, pass.size, this.programs.get(pass.name) ?? this.link(pass)];
    const place = (name: string): WebGLUniformLocation | null => {
      if (!places.has(name)) places.set(name, gl.getUniformLocation(program, name));
      return places.get(name) ?? null;
    };
    gl.bindFramebuffer(gl.FRAMEBUFFER, pass.target === null ? null : this.framebuffer);
    if (pass.target !== null) {
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, this.texture(pass.target, "Words", pass.size), 0);
    } else if (gl.canvas.width !== width || gl.canvas.height !== height) {
      Object.assign(gl.canvas, { width, height });
      // A browser quietly gives less than it is asked for.
      this.hasFailed ||= gl.drawingBufferWidth !== width || gl.drawingBufferHeight !== height;
    }
    gl.viewport(0, 0, width, height);
    gl.useProgram(program);
    pass.inputs.forEach(([name, slot], unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, this.textures.get(slot)?.texture ?? null);
      gl.uniform1i(place(name), unit);
    });
    pass.values.forEach(([name, value]) => gl.uniform4fv(place(name), value));
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
}
