'use client';

import { type ReactNode, useState } from 'react';
import { signIn, useSession } from '../../api/session.ts';
import './sign-in.css';

/** Shows the page, or the form when Lanner asks for a token. The address stays, so a shared link survives it. */
export function SignedIn({ children }: { children: ReactNode }) {
  const { right, problem } = useSession();
  return right === null ? <SignInForm linkProblem={problem} /> : children;
}

function SignInForm({ linkProblem }: { linkProblem: string | undefined }) {
  const [problem, setProblem] = useState<string>();
  const submit = async (form: FormData): Promise<void> => setProblem(await signIn(String(form.get('token'))));
  return (
    <main className="sign-in">
      <form action={submit}>
        <h1>Sign in to Lanner</h1>
        <label htmlFor="token">Read or admin token</label>
        <input
          id="token"
          name="token"
          type="password"
          className="text-field"
          autoComplete="current-password"
          required
          ref={(input) => input?.focus()}
        />
        <p role="alert">{problem ?? linkProblem}</p>
        <button type="submit" className="button primary">
          Sign in
        </button>
        <p>
          Whoever runs this Lanner has the tokens. If Lanner made them, it prints them each time it starts.
        </p>
      </form>
    </main>
  );
}
