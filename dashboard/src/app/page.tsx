export default function Page() {
  return <h1>Lanner</h1>;
}
