import { useEffect, useRef } from 'react';

/** Returns a function by which work that outlasts a component can ask whether it is still there. */
export function useIsShown(): () => boolean {
  const isShown = useRef(true);
  useEffect(() => {
    isShown.current = true;
    return () => void (isShown.current = false);
  }, []);
  return () => isShown.current;
}
