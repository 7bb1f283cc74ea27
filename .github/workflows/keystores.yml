name: Keystores

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  contract:
    name: Contracts on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-latest
            test: GnomeKeyringContractTest
          - os: windows-latest
            test: OwnKeystoreContractTest,WindowsFilesTest
          - os: macos-latest
            test: OwnKeystoreContractTest
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false

      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
          cache: maven

      - name: Install GNOME Keyring
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends dbus gnome-keyring libsecret-tools

      - name: Make an unlocked default keychain
        if: runner.os == 'macOS'
        run: |
          keychain="$RUNNER_TEMP/contract.keychain-db"
          security create-keychain -p scratch "$keychain"
          security set-keychain-settings "$keychain"
          security unlock-keychain -p scratch "$keychain"
          security list-keychains -d user -s "$keychain"
          security default-keychain -d user -s "$keychain"

      - name: Run the contracts
        run: >
          mvn -B verify -Dquick -pl cli,checks/core -am
          -Dtest=${{ matrix.test }},OwnerOnlyTest,SqliteBackendTest,SqliteStorageTest,FileBackendTest
          -Dsurefire.failIfNoSpecifiedTests=false -Dcachette.ownKeystore=true

      - name: Require that the keystore's contract ran and skipped nothing
        run: |
          grep -E 'Tests run: [1-9][0-9]*, Failures: 0, Errors: 0, Skipped: 0' \
            keystore/target/surefire-reports/dev.cachette.keystore.*ContractTest.txt
