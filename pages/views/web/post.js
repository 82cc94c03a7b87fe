// Hands a message to the hub, which may not have loaded yet.
export default function ({ data, parentElement }) {
  const lab = (window.sensorLab ??= { inbox: [] });
  lab.hub ? lab.hub.receive(data, parentElement) : lab.inbox.push([data, parentElement]);
}
