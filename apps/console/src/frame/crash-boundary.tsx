import { Component, type ReactNode } from 'react';
import { Failure } from '../parts/loaded.js';

interface State {
  readonly error?: Error;
}

/** Such as when the server was upgraded, and the charts' old file is gone. */
export class CrashBoundary extends Component<{ children: ReactNode }, State> {
  override state: State = {};

  static getDerivedStateFromError(error: Error): State {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    return error ? <Failure error={error} retry={() => location.reload()} /> : this.props.children;
  }
}
