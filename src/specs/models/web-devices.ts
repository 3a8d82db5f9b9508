// Cameras, microphones and screens, from Media Capture and Streams, and the contexts of Web Audio.
//
// - A device stays on until its tracks are stopped. A stream and its tracks count as one resource.
// - To stop a track twice is harmless, and it can still be asked about itself.
// - A recorder, a connection or an audio node goes on using what it is given, and can give it back.
// - An `AudioContext` often lasts as long as its page, or until a sound has played. Once it is closed, a second
//   `close()` rejects, and so does `resume()`. It can still decode.
import type { MemberModel, Model } from "../model.js";
import { each, LISTENER_REMOVAL, optional, PLATFORM } from "./entries.js";

const CAPTURES: MemberModel = { uses: [], owned: true, as: "Capture" };
const KEEPS: MemberModel = { keeps: ["0"] };
const AFTER_CLOSING = [
  "state",
  "sampleRate",
  "currentTime",
  "destination",
  "createBuffer",
  "decodeAudioData",
];
const CONSUMERS = ["MediaRecorder", "MediaStreamAudioSourceNode", "ImageCapture"];

export const webDevices: Model = {
  name: "web-devices",
  from: PLATFORM,
  types: {
    MediaDevices: { members: each(["getUserMedia", "getDisplayMedia"], CAPTURES) },
    Capture: optional([], { leak: "always", advice: "Call `stop()` on each of its tracks" }),
    MediaStream: {
      members: {
        ...each(["getTracks", "getAudioTracks", "getVideoTracks"], { aliases: "this", aliasesAt: "0" }),
        ...each(["new", "addTrack"], KEEPS),
      },
    },
    MediaStreamTrack: { members: { stop: { ends: ["this"], throws: false } } },
    ...each(CONSUMERS, { members: { new: { keeps: ["0", "1"] } } }),
    RTCPeerConnection: { members: each(["addTrack", "addTransceiver"], { keeps: ["0", "1"] }) },
    RTCRtpSender: { members: { replaceTrack: KEEPS } },
    AudioContext: optional(["close"], {
      idempotent: false,
      lasting: true,
      inert: [...LISTENER_REMOVAL, ...AFTER_CLOSING],
      members: { createMediaStreamSource: KEEPS },
    }),
  },
};
