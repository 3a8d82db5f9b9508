// Guesses about what is a resource, who owns it, and what may be done with it afterwards.
import type { Guess } from "./guess.js";

export const RESOURCE_GUESSES = {
  "release-name": {
    when: "A `Disposable` has a method with a usual name for a release",
    then: "That method releases it, and is not meant to fail.",
    names: ["dispose", "close", "free", "release", "destroy", "unlock"],
  },
  "ending-name": {
    when: "A `Disposable` has a method whose name says that something ends",
    then: "It may release the object, so there is no leak after it.",
    names:
      /^(?:dispose|close|free|release|destroy|unlock|end|stop|finish|terminate|kill|disconnect|shutdown|quit|abort|cancel|commit|rollback|unsubscribe|cleanup|teardown|done)(?![a-z])/,
  },
  "releasing-verb": {
    when: "A function that consumes a value has a word for a release in its name",
    then: "It ends the value, and does not pass it on.",
    names: /release|close|free|destroy|dispose|delete|^end$/i,
  },
  "promisified-name": {
    when: "A method has the name of a release method with `Async` after it",
    then: "It is that method, made to give a promise.",
    names: /Async$/,
  },
  "clearing-name": {
    when: "All that a dispose method does is to call a method that clears or resets",
    then: "That method leaves the object usable.",
    names: /^(?:clear|reset|remove)/,
  },
  "getter-name": {
    when: "A function with no body gives a resource, and its name reads as a look-up",
    then: "The caller does not own the result.",
    names:
      /^_*(?:get|find|lookup|peek|current|active|ensure|resolve|select|query|at|first|last|item|as|to|with|use|require|expect|unwrap)(?![a-z])/,
  },
  "factory-name": {
    when: "A function with no body gives a resource, and its name says that it makes one",
    then: "The caller owns the result.",
    names:
      /^_*(?:create|open|new|make|acquire|connect|alloc|clone|dup|lease|from|of|lock|start|spawn|launch|checkout|begin|build|reserve|subscribe|listen|watch|register)(?![a-z])/,
  },
  "lease-name": {
    when: "Such a method has a name that says that it lends",
    then: "Its result has to be released for its own sake.",
    names: /^_*(?:acquire|lease|checkout|open|connect|alloc|clone|lock|reserve|begin)(?![a-z])/,
  },
  "move-name": {
    when: "A resource has a method `move()` that gives a resource",
    then: "The duty passes to the result, as with a `DisposableStack`.",
    names: ["move"],
  },
  "lender-name": {
    when: "A function calls its own parameter with a resource, as `withClient(use)` does",
    then: "The callback only borrows it.",
    names: /^_*with[A-Z]/,
  },
  "store-name": {
    when: "A method with no body is given a resource, on an object that outlives the function",
    then: "The object may keep it, so the callers do not own it.",
    names: /^(?:set|add|push|put|insert|register|track)$/,
  },
  "keeping-name": {
    when: "An owning field, or a value that is released by habit, goes to a function whose name says that it stores",
    then: "That function may take the duty over. Any other with no body only borrows it.",
    names:
      /^[_#]*(?:set|add|push|put|insert|register|track|own|use|adopt|defer|attach|pipe|manage|auto|combine|from|merge)(?![a-z])|[dD]ispos/,
  },
  "raw-handle-name": {
    when: "An untagged `Disposable` is made around a borrowed number, as in `new File(fd)`",
    then: "It is a view, and leaks only if another path releases it.",
    names: /^_*(?:fd|descriptor|ptr|pointer)$|[a-z](?:Fd|FD|Descriptor|Ptr|Pointer)$/,
  },
  "dead-flag": {
    when: "A member has a name that says whether its object has been released",
    then: "It is true just when the object is dead, and may be read then.",
    names:
      /^#?_*(?:is_?)?(?:closed|disposed|released|destroyed|deleted|freed|detached|dead|ended|unlocked)$/i,
  },
  "live-flag": {
    when: "A member has a name that says whether its object is alive",
    then: "It is true just while the object is alive, and may be read afterwards.",
    names: /^#?_*(?:is_?)?(?:alive|live|open|opened|locked|held|active|valid|connected)$/i,
  },
  "state-question": {
    when: "A member of an untagged resource asks a question",
    then: "It may be used after the release.",
    names: /^(?:is|in|has|can|was)[A-Z]/,
  },
  "identity-member": {
    when: "A member only tells which object this is",
    then: "It may be used after the release.",
    names: ["constructor", "toString", "id"],
  },
  "stable-question": {
    when: "A method without arguments asks a question, as `isDeleted()` does",
    then: "It gives the same answer each time, until its object is written.",
    names: /^is[A-Z]/,
  },
  emitter: {
    when: "An event emitter is disposable",
    then: "It leaks only if another path releases it, and listeners may come and go afterwards.",
    names: /Event(?:Emitter|Target)/,
  },
  "handler-property": {
    when: "A property is written that has the name of an event handler",
    then: "That is harmless on a released object.",
    names: /^on/,
  },
  "listener-name": {
    when: "A method is given a function, and has the name of one that adds a listener",
    then: "The function runs later, any number of times.",
    names: /^(?:on|once|add(?:Event)?Listener)$/,
  },
  "error-first": {
    when: "The last argument of a function with no body is a callback whose first parameter is an error",
    then: "It is called once, later.",
    names: /^_?err(?:or)?$/,
  },
  "error-class": {
    when: "A class is named as an error",
    then: "No resource is an instance of it, and making one does not throw.",
    names: /Error$/,
  },
  "test-runner": {
    when: "A file calls a test runner's function with a title and a callback",
    then: "The file is a test, where `recommended` reports less.",
    names: /^[xf]?(?:it|test|describe|suite|specify)$/,
  },
  cursor: {
    when: "An async iterable, or an iterator with no body, is disposable",
    then: "It closes itself when it is drained, and leaks only if another path releases it.",
  },
  "test-double": {
    when: "A `Disposable` with no body has a member that mocks and spies have",
    then: "A hook of the test runner restores it, so it leaks only if another path releases it.",
    names: /^mock[A-Z]/,
  },
  "plain-data": {
    when: "A type without methods is made `Disposable` by an intersection, as an RPC layer does",
    then: "It holds nothing, and leaks only if another path releases it.",
  },
  "made-by-resource": {
    when: "A method of one installed `Disposable` makes another, as `browser.newPage()` does",
    then: "It ends with its maker, and leaks only if another path releases it.",
  },
  "cancels-only": {
    when: "All that a dispose method does is to cancel a timeout, or to abort",
    then: "That would end by itself, so the object leaks only if another path releases it.",
    names: /^(?:abort|clearTimeout|clearImmediate|cancelAnimationFrame|cancelIdleCallback)$/,
  },
  "process-end": {
    when: "All that a closing method does to a field is to kill it",
    then: "It is a process, which also ends by itself, so it does not make its class a resource.",
    names: ["kill"],
  },
  "closing-name": {
    when: "A method has a name that says that its object is done with",
    then: "A call of it is meant as a release. In a class it is a closing method, whose body says what it releases.",
    names:
      /^[_#]?(?:dispose|close|free|release|destroy|unlock|stop|terminate|kill|disconnect|shut[dD]own|quit|unsubscribe|clean[uU]p|tear[dD]own|end|deinit)(?:Async|Sync)?$/,
  },
  "freeing-name": {
    when: "A function is given one value, and has a name that says that it frees it",
    then: "The call is meant as a release of that value.",
    names:
      /(?:^|_)(?:free|release|dispose)$|[a-z]Free$|^_*(?:free|release|dispose|destroy|close)(?!(?:If|With|For|By|From|In|On|All|After|Before)(?![a-z]))[A-Z]|^clear(?:Timeout|Interval|Immediate)$/,
  },
  "final-release": {
    when: "A release has the name of one that frees memory",
    then: "Any use of the value afterwards, and a second release, is a fault.",
    names: /(?:^|_)free$|[a-z]Free$/,
  },
  "releaser-name": {
    when: "A function that a call gave is kept under a name that says that it undoes something",
    then: "To call it is meant as a release.",
    names:
      /^[_#]?(?:dispose|close|release|destroy|unlock|stop|shut[dD]own|unsub|unregister|unlisten|unwatch|clean[uU]p|tear[dD]own|restore|finalize$)|(?:Unsubscribe|Cleanup|Disposer?|Releaser?)$/,
  },
  "finishing-name": {
    when: "A method has a name that as often finishes some work as releases something",
    then: "A function's call of it is meant as a release only in a `finally` block.",
    names: /^(?:end|finalize|kill|stop)/,
  },
  "unlistening-name": {
    when: "A closing method removes a listener from an object that it did not make",
    then: "Its class holds that registration, as it would a resource.",
    names: ["off", "removeListener", "removeEventListener", "removeAllListeners"],
  },
  "closable-library-type": {
    when: "A class keeps a new object of a library's type that has a closing method",
    then: "The object holds something real, unless its type has one of these names.",
    names:
      /(?:Emitter|Subject|Observable|Signal|Controller|TokenSource|Stream|PassThrough|Transform|Readable|Writable|Parser|Decoder|Encoder|Hash|Cache|Element|Node)$/,
  },
  "library-closing-name": {
    when: "A library's type has a method with one of these names",
    then: "That is its closing method.",
    names: [
      "close",
      "destroy",
      "dispose",
      "disconnect",
      "terminate",
      "kill",
      "free",
      "quit",
      "shutdown",
      "stop",
      "unsubscribe",
    ],
  },
  "server-start": {
    when: "A class keeps an object that has a server's method for starting, and never calls that",
    then: "The object holds nothing.",
    names: ["listen"],
  },
  "starting-name": {
    when: "A method has a name that says that it sets its object up",
    then: "It runs once, or once after each release, so the fields that it fills are empty before.",
    names:
      /^[_#]*(?:start|open|init|connect|join|begin|set[uU]p|create|listen|run|load|launch|attach|activate|enable|mount|boot|spawn|subscribe|register|install|prepare|acquire|watch|observe|bind|build|make|main|configure|execute|serve)|(?:Start|Open|Init|Initialize|Connect|Mount|Load|Ready)(?:ed)?$|^connectedCallback$/,
  },
  "mount-hook": {
    when: "A method has the name of a hook that a framework calls when it puts a component in place",
    then: "It runs once, or once after each unmounting, so the fields that it fills are empty before.",
    names:
      /^(?:component(?:Will|Did)Mount|ng(?:On|AfterView|AfterContent)Init|firstUpdated|onload|onApplicationBootstrap)$/,
  },
  "update-hook": {
    when: "A method has the name of a hook that a framework calls on each change",
    then: "What it calls runs again, whatever that is named.",
    names: ["componentDidUpdate", "ngOnChanges", "attributeChangedCallback"],
  },
  "unmount-hook": {
    when: "A method has the name of a hook that a framework calls when it is done with a component",
    then: "It has to release what the class keeps in its fields.",
    names: ["componentWillUnmount", "ngOnDestroy", "disconnectedCallback", "onModuleDestroy"],
  },
  "failing-stream": {
    when: "A write to an object that is known only from the program rejects",
    then: "A stream that fails has closed itself.",
    names: ["write"],
  },
  "expected-failure": {
    when: "A released value is used inside a call with one of these names, or just before a `fail()` in a `try` block",
    then: "The use is meant to throw.",
    names: /^(?:expect|throws|rejects|throwsAsync|assertThrows|assertRejects|fail|unreachable)$/,
  },
  finalizer: {
    when: "A class has a finalizer, ten or more functions make its objects, and fewer than half of those free any",
    then: "The program relies on the finalizer, so the objects leak only if another path frees them.",
  },
} satisfies Record<string, Guess>;
