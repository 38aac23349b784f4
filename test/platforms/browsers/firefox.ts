import { launch } from 'puppeteer-core'

export const launchFirefox = async () => {
  const browser = await launch({
    browser: 'firefox',
    executablePath: process.env.FIREFOX_PATH ?? '/usr/bin/firefox-esr',
    timeout: 120_000,
    // The tests need nothing but 127.0.0.1, so the browser is kept from calling home.
    extraPrefsFirefox: {
      'network.dns.disabled': true,
      'network.captive-portal-service.enabled': false,
      'network.connectivity-service.enabled': false,
      'datareporting.healthreport.uploadEnabled': false,
      'datareporting.policy.dataSubmissionEnabled': false,
      'toolkit.telemetry.enabled': false,
    },
  })
  return {
    async openTab() {
      const page = await browser.newPage()
      return {
        visit: (url) => page.goto(url),
        evaluate: (expression) => page.evaluate(expression),
        close: () => page.close(),
      }
    },
    close: () => browser.close(),
  }
}
