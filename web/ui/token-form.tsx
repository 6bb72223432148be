import { access, unlock } from "../api/client.ts";
import { submitting } from "./field.ts";

export function TokenForm() {
  return (
    <form class="section stack" onSubmit={submitting(unlock)}>
      <h2>This catalog is private</h2>
      <p class="quiet">Enter the token that its operator gave you. It is kept until you close this tab.</p>
      <div class="row">
        <input class="grow" type="password" name="token" aria-label="Token" autocomplete="off" required />
        <button type="submit" class="primary">
          Unlock
        </button>
      </div>
      {access.value === "wrong token" && (
        <p class="fault" role="alert">
          That token was not accepted.
        </p>
      )}
    </form>
  );
}
