// The app's other files are the ones that the manual shows.
import { AppRegistry } from 'react-native'
import App from './App'
import './everyEntry'

AppRegistry.registerComponent('app', () => App)
