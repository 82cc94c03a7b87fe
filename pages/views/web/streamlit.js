// All that the scripts know of Streamlit's own markup, which is not a public interface.

const STREAMLIT = {
  connected: () => Boolean(document.querySelector('[data-test-connection-state="CONNECTED"]')),
  idle: () => Boolean(document.querySelector('[data-test-script-state="notRunning"]')),
  pageLinks: () => document.querySelectorAll('a[data-testid="stTopNavLink"], a[data-testid="stTopNavDropdownLink"], a[data-testid="stSidebarNavLink"]'),
};
